package org.exactiv.binary;

/** A point estimate and its confidence limits. NaN marks what is undefined, or an empty set. */
public record Estimate(double value, double low, double high) {}
