package org.exactiv.work;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The threads, progress, cancellation and memory budget of one analysis. Thread-safe. */
public final class Work {
  private static final ConcurrentMap<Integer, ForkJoinPool> POOLS = new ConcurrentHashMap<>();
  private static final double USABLE_HEAP = 0.8;
  private static final double MEGABYTE = 1 << 20;

  /** Enough to keep the threads evenly busy. */
  private static final int BATCHES_PER_THREAD = 64;

  private final int threads;
  private final AtomicBoolean cancelled;
  private final DoubleAdder done;
  private final double share;

  /** Within an {@link #attempt}, the first failure of any of its tasks. */
  private final @Nullable AtomicReference<RuntimeException> abandoned;

  private Work(
      int threads,
      AtomicBoolean cancelled,
      DoubleAdder done,
      double share,
      @Nullable AtomicReference<RuntimeException> abandoned) {
    this.abandoned = abandoned;
    this.threads = threads;
    this.cancelled = cancelled;
    this.done = done;
    this.share = share;
  }

  /** Work on every processor. */
  public static Work withDefaults() {
    return withThreads(Runtime.getRuntime().availableProcessors());
  }

  /** Work on at most this many threads. No result depends on the number. */
  public static Work withThreads(int threads) {
    if (threads < 1) {
      throw ExactivException.input(
          "The number of threads must be at least 1, not " + threads + ".");
    }
    return new Work(Math.min(threads, 256), new AtomicBoolean(), new DoubleAdder(), 1, null);
  }

  public int threads() {
    return threads;
  }

  /**
   * A view for a step that is this fraction of the work, and reports its own progress as 0 to 1.
   */
  public Work part(double fraction) {
    return new Work(threads, cancelled, done, share * fraction, abandoned);
  }

  /** A view with no more threads than the heap has room for, if each needs this many bytes. */
  public Work fitting(double bytesPerThread) {
    int most = (int) Math.max(1, Math.min(threads, memoryBudget() / bytesPerThread));
    return new Work(most, cancelled, done, share, abandoned);
  }

  /** A view on the calling thread alone, for a step too short to gain from more. */
  public Work alone() {
    return new Work(1, cancelled, done, share, abandoned);
  }

  /** A view for one try at an analysis: when any task in it fails, all the others stop too. */
  public Work attempt() {
    return new Work(threads, cancelled, done, share, new AtomicReference<>());
  }

  /** Records that a further fraction of this work is done, and stops if it was cancelled. */
  public void advance(double fraction) {
    done.add(share * fraction);
    checkCancelled();
  }

  /** The fraction of the whole analysis that is done. */
  public double progress() {
    return Math.min(1, done.sum());
  }

  /** Asks the analysis to stop; callable from any thread. */
  public void cancel() {
    cancelled.set(true);
  }

  /** Throws if the work was cancelled. Long loops call this at least ten times a second. */
  public void checkCancelled() {
    if (cancelled.get()) {
      throw new ExactivException(ExactivException.Kind.CANCELLED, "The analysis was cancelled.");
    }
    RuntimeException failure = abandoned == null ? null : abandoned.get();
    if (failure != null) {
      throw failure;
    }
  }

  /** The bytes that an analysis may hold at once. */
  public static double memoryBudget() {
    return USABLE_HEAP * Runtime.getRuntime().maxMemory();
  }

  /** Refuses, before it starts, a step that would not fit in the heap. */
  public static void requireMemory(double bytes, String what) {
    if (bytes > memoryBudget()) {
      throw new ExactivException(
          ExactivException.Kind.MEMORY,
          String.format(
              Locale.ROOT,
              "%s needs a Java heap of about %.0f MB, and this one has %.0f MB.",
              what,
              Math.ceil(bytes / USABLE_HEAP / MEGABYTE),
              Runtime.getRuntime().maxMemory() / MEGABYTE));
    }
  }

  /**
   * Runs tasks 0 to count − 1 on the threads and waits for all that started. Calls may nest. Of
   * very many tasks, neighbours run together.
   */
  public void forEach(int count, IntConsumer task) {
    if (threads == 1 || count <= 1) {
      for (int i = 0; i < count; i++) {
        checkCancelled();
        task.accept(i);
      }
      return;
    }
    int batch = 1 + count / (BATCHES_PER_THREAD * threads);
    AtomicReference<Throwable> failure = new AtomicReference<>();
    ForkJoinPool pool = POOLS.computeIfAbsent(threads, size -> new ForkJoinPool(size));
    if (pool.equals(ForkJoinTask.getPool())) {
      split(0, count, batch, task, failure);
    } else {
      pool.submit(() -> split(0, count, batch, task, failure)).join();
    }
    if (failure.get() instanceof RuntimeException exception) {
      throw exception;
    }
    if (failure.get() instanceof Error error) {
      throw error;
    }
  }

  /** Like {@link #forEach}, and returns the tasks' results in order. */
  public <T> List<T> map(int count, IntFunction<T> task) {
    AtomicReferenceArray<T> slots = new AtomicReferenceArray<>(count);
    forEach(count, i -> slots.set(i, task.apply(i)));
    List<T> results = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      results.add(slots.get(i));
    }
    return results;
  }

  // Failures are caught here because the pool would wrap them and leave the other tasks running.
  private void split(
      int from, int to, int batch, IntConsumer task, AtomicReference<Throwable> failure) {
    if (failure.get() != null) {
      return;
    }
    if (to - from > batch) {
      int middle = (from + to) >>> 1;
      ForkJoinTask<?> upper =
          ForkJoinTask.adapt(() -> split(middle, to, batch, task, failure)).fork();
      split(from, middle, batch, task, failure);
      upper.join();
      return;
    }
    try {
      for (int i = from; i < to && failure.get() == null; i++) {
        checkCancelled();
        task.accept(i);
      }
    } catch (RuntimeException | Error thrown) {
      failure.compareAndSet(null, thrown);
      if (abandoned != null && thrown instanceof RuntimeException exception) {
        abandoned.compareAndSet(null, exception);
      }
    }
  }
}
