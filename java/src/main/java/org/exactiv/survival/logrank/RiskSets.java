package org.exactiv.survival.logrank;

/**
 * All that log-rank scores depend on. Within a stratum, one of the {@link Groups} is at risk at
 * another's time exactly when its own count is not the larger.
 *
 * @param atRisk for each group, how many people of the stratum are at risk at its time
 * @param counted whose time ends in an event that recensoring has left
 */
record RiskSets(int[] atRisk, boolean[] counted) {}
