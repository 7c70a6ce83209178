/**
 * The characteristic function of a sum at every frequency, a block at a time, for draws too few for
 * any bound to rule most frequencies out. Not API. Start at {@link BlockTransform}.
 */
package org.exactiv.permutation.dense;
