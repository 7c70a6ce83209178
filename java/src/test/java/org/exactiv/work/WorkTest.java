package org.exactiv.work;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkTest {
  @Test
  void nestedTasksReturnInOrderAndReportTheirProgress() {
    Work work = Work.withThreads(3);
    List<List<Integer>> products =
        work.map(
            2,
            row ->
                work.map(
                    2,
                    column -> {
                      work.part(0.5).advance(0.25);
                      return 10 * row + column;
                    }));
    assertEquals(List.of(List.of(0, 1), List.of(10, 11)), products);
    assertEquals(0.5, work.progress());
  }

  @Test
  void aViewAloneStaysOnItsThreadAndSharesTheProgress() {
    Work work = Work.withThreads(3);
    Work alone = work.part(0.5).alone();
    assertEquals(
        Set.of(Thread.currentThread()), Set.copyOf(alone.map(9, i -> Thread.currentThread())));
    alone.advance(1);
    assertEquals(0.5, work.progress());
  }

  @Test
  void veryManyTasksEachRunOnce() {
    AtomicIntegerArray runs = new AtomicIntegerArray(10_007);
    Work.withThreads(3).forEach(runs.length(), runs::incrementAndGet);
    assertEquals(
        runs.length(), IntStream.range(0, runs.length()).filter(i -> runs.get(i) == 1).count());
  }

  @Test
  void aRefusalOnAnotherThreadArrivesUnwrapped() {
    ExactivException refusal = ExactivException.limit("Too large.");
    Work work = Work.withThreads(2);
    assertSame(
        refusal,
        assertThrows(
            ExactivException.class,
            () ->
                work.forEach(
                    50,
                    task -> {
                      if (task == 37) {
                        throw refusal;
                      }
                    })));
  }

  @Test
  void aFailureStopsItsAttemptAndNoOther() {
    Work work = Work.withThreads(2);
    Work attempt = work.attempt();
    ExactivException refusal = ExactivException.limit("Too large.");
    assertThrows(
        ExactivException.class,
        () ->
            attempt.forEach(
                2,
                task -> {
                  throw refusal;
                }));
    assertSame(refusal, assertThrows(ExactivException.class, attempt.part(0.5)::checkCancelled));
    assertEquals(List.of(0, 1), work.attempt().map(2, task -> task));
  }

  @Test
  void cancellingAPartStopsTheWhole() {
    Work work = Work.withThreads(2);
    work.part(0.1).cancel();
    assertEquals(
        ExactivException.Kind.CANCELLED,
        assertThrows(ExactivException.class, work::checkCancelled).kind());
  }
}
