package org.exactiv;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayersTest {
  /** From the bottom up. Packages of one layer do not use each other. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("work"),
          List.of("trial"),
          List.of("permutation"),
          List.of("inversion"),
          List.of("rank", "binary", "smm", "classical"),
          List.of("compare", "power"),
          List.of("bridge"));

  @Test
  void eachPackageDependsOnlyOnThoseBelowIt() {
    JavaClasses core =
        new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("org.exactiv");
    List<String> below =
        new ArrayList<>(List.of("java..", "org.apache.commons.math3..", "org.jspecify..", ""));
    for (List<String> layer : LAYERS) {
      List<String> names = layer.stream().map(name -> "org.exactiv." + name).toList();
      for (String name : names) {
        List<String> allowed = new ArrayList<>(below);
        allowed.add(name);
        classes()
            .that()
            .resideInAPackage(name)
            .should()
            .onlyDependOnClassesThat()
            .resideInAnyPackage(allowed.toArray(new String[0]))
            .allowEmptyShould(true)
            .check(core);
      }
      below.addAll(names);
    }
    classes().should().resideInAnyPackage(below.toArray(new String[0])).check(core);
  }
}
