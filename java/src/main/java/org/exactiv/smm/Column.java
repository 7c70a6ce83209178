package org.exactiv.smm;

/** A number for each person, and the name by which messages and results refer to it. */
public record Column(String name, double[] values) {}
