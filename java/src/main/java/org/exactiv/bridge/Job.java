package org.exactiv.bridge;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * One analysis, run off R's thread so that R can show progress and take an interrupt. It never
 * throws into R: a failure is a reply with the columns "error.kind" and "error.message".
 */
public final class Job {
  private static final ExecutorService RUNNER =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "exactiv-job");
            thread.setDaemon(true);
            return thread;
          });

  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile Function<Work, Reply> analysis;
  private volatile Work work = Work.withThreads(1);
  private volatile Reply reply = new Reply();

  Job(Function<Work, Reply> analysis) {
    this.analysis = analysis;
  }

  /** Starts the analysis, on every processor if threads is 0, and then acts as {@link #await}. */
  public boolean start(int threads, int millis) throws InterruptedException {
    work = threads == 0 ? Work.withDefaults() : Work.withThreads(threads);
    RUNNER.execute(this::run);
    return await(millis);
  }

  /** Waits up to this long, and tells whether the reply is ready. */
  public boolean await(int millis) throws InterruptedException {
    return finished.await(millis, TimeUnit.MILLISECONDS);
  }

  public double progress() {
    return work.progress();
  }

  public void cancel() {
    work.cancel();
  }

  /** See {@link Reply#header}. */
  public String[] header() {
    return reply.header();
  }

  /** See {@link Reply#values}. Frees the reply, since R may hold the job until it next collects. */
  public double[] takeValues() {
    double[] values = reply.values();
    reply = new Reply();
    return values;
  }

  private void run() {
    try {
      reply = analysis.apply(work);
    } catch (ExactivException refusal) {
      reply = failure(Reply.label(refusal.kind()), String.valueOf(refusal.getMessage()));
    } catch (OutOfMemoryError full) {
      reply = failure("memory", "This analysis does not fit in the Java heap.");
    } catch (RuntimeException | Error fault) {
      reply = failure("internal", fault.toString());
    } finally {
      analysis = unused -> reply; // lets go of the input arrays
      finished.countDown();
    }
  }

  private static Reply failure(String kind, String message) {
    return new Reply().texts("error.kind", kind).texts("error.message", message);
  }
}
