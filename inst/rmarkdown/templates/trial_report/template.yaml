name: Trial with noncompliance
description: Participants, adherence, estimates, plots, a model check and methods, for HTML or Word.
create_dir: false
