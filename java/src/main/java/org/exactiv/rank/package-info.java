/**
 * Rank inference for an effect proportional to the dose. Start at {@link RankAnalysis}. All public
 * classes are API, but for {@link TestOptions}, {@link EffectAnalysis} and {@link EffectFitter}.
 */
package org.exactiv.rank;
