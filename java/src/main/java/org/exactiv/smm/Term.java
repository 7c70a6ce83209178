package org.exactiv.smm;

/** What a fit estimates, with the labels of Vansteelandt, Babanezhad and Goetghebeur (2007). */
public enum Term {
  /** STD: the effect if the dose has no systematic error. */
  STANDARD,
  /** IV1: the effect, with the mean error estimated from the error instrument. */
  ADJUSTED,
  /** IV2: the adjusted effect, with the mean error held inside its bounds. */
  BOUNDED,
  /** IV3: a blend of the standard and adjusted equations, with its score set. */
  IMPROVED,
  /** UI: the improved estimate, with a set whose coverage holds uniformly in the effect. */
  UNIFORM,
  /** The mean error δ of the measured dose. */
  DELTA
}
