package org.exactiv.permutation;

/** One way to show that φ is negligible at some frequencies. */
interface Sieve {
  /** The frequencies that remain, and a bound on what those removed could add to a tail. */
  record Result(Frequencies kept, double error) {}

  /** The expected cost of sifting these frequencies; infinite if little could be removed. */
  double cost(Frequencies frequencies);

  /** Removes frequencies that together cannot move a tail by more than the allowance. */
  Result sift(Frequencies frequencies, Kernel kernel, double allowance);
}
