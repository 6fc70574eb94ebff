ape: {en: Annual premium equivalent (APE), fr: Prime annuelle équivalente (APE)}
nbv: {en: "New business value (NBV), central", fr: "Valeur des affaires nouvelles (NBV), scénario central"}
nbv.premium_loading: {en: loading on premiums, fr: chargement sur cotisations}
nbv.annuity_loading: {en: loading on annuities, fr: chargement sur rentes}
nbv.euro_fee: {en: fee on euro savings, fr: chargement sur encours en euros}
nbv.unit_linked_fee: {en: fee on units, fr: chargement sur encours en unités de compte}
nbv.annuity_fee: {en: fee on annuity reserves, fr: chargement sur provisions de rentes}
nbv.mortality_result: {en: annuitants' mortality, fr: résultat de mortalité des rentiers}
nbv.rider_premiums: {en: premiums of riders, fr: cotisations des garanties complémentaires}
nbv.rider_claims: {en: claims of riders, fr: sinistres des garanties complémentaires}
nbv.undistributed_return: {en: return not distributed, fr: produits financiers non distribués}
nbv.guarantee: {en: guaranteed rates, fr: taux garantis}
nbv.rebate: {en: rebate on units, fr: rétrocessions}
nbv.premium_commissions: {en: commissions on premiums, fr: commissions sur cotisations}
nbv.reserve_commissions: {en: commissions on reserves, fr: commissions sur encours}
nbv.acquisition: {en: acquisition, fr: frais d'acquisition}
nbv.administration: {en: administration, fr: frais généraux}
nbv.levy: {en: levy, fr: taxe}
nbv.table_guarantee: {en: table guarantee, fr: garantie de table}
nbv.reinsurance: {en: reinsurance, fr: réassurance}
nbv.own_funds_return: {en: return on the capital held, fr: rendement de la marge de solvabilité}
nbv.tax: {en: tax, fr: impôt}
nbv.capital_charge: {en: charge for the capital held, fr: coût d'immobilisation de la marge}
nbm: {en: "New business margin (NBM), central", fr: "Marge sur affaires nouvelles (NBM), scénario central", kind: ratio}
rorac: {en: RoRAC, fr: RoRAC, kind: ratio}
payback: {en: "Payback, in years", fr: "Délai de récupération, en années", kind: number}
discounted_payback: {en: "Discounted payback, in years", fr: "Délai de récupération actualisé, en années", kind: number}
without_riders.nbv: {en: NBV without riders, fr: NBV sans garanties complémentaires}
without_riders.nbm: {en: NBM without riders, fr: NBM sans garanties complémentaires, kind: ratio}
riders.death_lump_sum: {en: NBV of the death lump sum, fr: NBV du capital décès}
riders.death_annuity: {en: NBV of the death annuity, fr: NBV de la rente en cas de décès}
riders.waiver: {en: NBV of the premium waiver, fr: NBV de l'exonération des cotisations}
real_world.nbv: {en: "NBV, real world", fr: "NBV, monde réel"}
real_world.nbm: {en: "NBM, real world", fr: "NBM, monde réel", kind: ratio}
real_world.nbm.standard_deviation: {en: standard deviation, fr: écart-type, kind: ratio}
real_world.nbm.skewness: {en: skewness, fr: asymétrie, kind: number}
real_world.nbm.excess_kurtosis: {en: excess kurtosis, fr: excès de kurtosis, kind: number}
real_world.nbm.minimum: {en: minimum, fr: minimum, kind: ratio}
real_world.nbm.q005: {en: "0.5% quantile", fr: "quantile à 0,5 %", kind: ratio}
real_world.nbm.q25: {en: first quartile, fr: premier quartile, kind: ratio}
real_world.nbm.median: {en: median, fr: médiane, kind: ratio}
real_world.nbm.q75: {en: third quartile, fr: troisième quartile, kind: ratio}
real_world.nbm.q995: {en: "99.5% quantile", fr: "quantile à 99,5 %", kind: ratio}
real_world.nbm.maximum: {en: maximum, fr: maximum, kind: ratio}
real_world.nbm.low_tail_mean: {en: "mean of the worst 0.5%", fr: "moyenne des 0,5 % les plus basses", kind: ratio}
real_world.nbm.high_tail_mean: {en: "mean of the best 0.5%", fr: "moyenne des 0,5 % les plus hautes", kind: ratio}
real_world.nbm.loss_probability: {en: chance of a loss, fr: probabilité de perte, kind: ratio}
real_world.guarantee_cost: {en: "Cost of the guarantees before tax, real world", fr: "Coût des garanties avant impôt, monde réel"}
risk_neutral.nbv: {en: "NBV, risk neutral", fr: "NBV, risque neutre"}
risk_neutral.nbm: {en: "NBM, risk neutral", fr: "NBM, risque neutre", kind: ratio}
risk_neutral.nbm.standard_deviation: {en: standard deviation, fr: écart-type, kind: ratio}
risk_neutral.nbm.skewness: {en: skewness, fr: asymétrie, kind: number}
risk_neutral.nbm.excess_kurtosis: {en: excess kurtosis, fr: excès de kurtosis, kind: number}
risk_neutral.nbm.minimum: {en: minimum, fr: minimum, kind: ratio}
risk_neutral.nbm.q005: {en: "0.5% quantile", fr: "quantile à 0,5 %", kind: ratio}
risk_neutral.nbm.q25: {en: first quartile, fr: premier quartile, kind: ratio}
risk_neutral.nbm.median: {en: median, fr: médiane, kind: ratio}
risk_neutral.nbm.q75: {en: third quartile, fr: troisième quartile, kind: ratio}
risk_neutral.nbm.q995: {en: "99.5% quantile", fr: "quantile à 99,5 %", kind: ratio}
risk_neutral.nbm.maximum: {en: maximum, fr: maximum, kind: ratio}
risk_neutral.nbm.low_tail_mean: {en: "mean of the worst 0.5%", fr: "moyenne des 0,5 % les plus basses", kind: ratio}
risk_neutral.nbm.high_tail_mean: {en: "mean of the best 0.5%", fr: "moyenne des 0,5 % les plus hautes", kind: ratio}
risk_neutral.nbm.loss_probability: {en: chance of a loss, fr: probabilité de perte, kind: ratio}
risk_neutral.guarantee_cost: {en: "Cost of the guarantees before tax, risk neutral", fr: "Coût des garanties avant impôt, risque neutre"}
risk_neutral.nbm_ce: {en: "NBM, certainty equivalent", fr: "NBM, équivalent certain", kind: ratio}
risk_neutral.tvog: {en: Time value of guarantees and of unrelieved losses, fr: Valeur temps des garanties et des déficits non imputés}
risk_neutral.best_estimate: {en: Best estimate that the plan adds to its fund, fr: Meilleure estimation ajoutée au fonds par le contrat}
risk_neutral.leak: {en: "Leak, on plain means", fr: "Écart de convergence, moyennes simples"}
solvency_i.peak_capital: {en: Solvency I margin at its peak, fr: Marge de solvabilité I à son maximum}
solvency_ii.peak_capital: {en: Solvency II capital at its peak, fr: Capital Solvabilité II à son maximum}
solvency_ii.nbv: {en: NBV on Solvency II capital, fr: NBV sur capital Solvabilité II}
solvency_ii.nbm: {en: NBM on Solvency II capital, fr: NBM sur capital Solvabilité II, kind: ratio}
solvency_ii.rorac: {en: RoRAC on Solvency II capital, fr: RoRAC sur capital Solvabilité II, kind: ratio}
solvency_ii.risk_margin: {en: Risk margin of the plan alone, fr: Marge de risque du seul contrat}
replacement_rate: {en: Replacement rate, fr: Taux de remplacement, kind: ratio}
replacement_rate.basic_pension: {en: basic pension, fr: régime de base, kind: ratio}
replacement_rate.points_pension: {en: points pensions, fr: régimes complémentaires, kind: ratio}
replacement_rate.plan_annuity: {en: this plan, fr: ce contrat, kind: ratio}
replacement_rate.article_39_pension: {en: Article 39, fr: article 39, kind: ratio}
article_39.obligation: {en: "Article 39: obligation", fr: "Article 39 : engagement"}
article_39.service_cost: {en: "Article 39: service cost", fr: "Article 39 : coût des services rendus"}
indemnity.obligation: {en: "End-of-career indemnities: obligation", fr: "Indemnités de fin de carrière : engagement"}
indemnity.service_cost: {en: "End-of-career indemnities: service cost", fr: "Indemnités de fin de carrière : coût des services rendus"}
decision: {en: "Decision (1 accept, 0 refer, -1 decline)", fr: "Décision (1 accepter, 0 comité, -1 refuser)", kind: number}
lever.premium_loading: {en: Premium loading, fr: Chargement sur cotisations, kind: ratio}
lever.annuity_loading: {en: Annuity loading, fr: Chargement sur rentes, kind: ratio}
lever.asset_fee: {en: Asset fee, fr: Chargement sur encours, kind: ratio}
lever.distribution: {en: Share distributed, fr: Taux de distribution, kind: ratio}
lever.unit_cost: {en: Unit cost, fr: Coût unitaire, kind: ratio}
lever.acquisition: {en: Acquisition cost, fr: Frais d'acquisition, kind: ratio}
lever.younger: {en: Younger members, fr: Affiliés plus jeunes, kind: ratio}
lever.older: {en: Older members, fr: Affiliés plus âgés, kind: ratio}
lever.more_women: {en: More women, fr: Plus de femmes, kind: ratio}
real_world.lever.premium_loading: {en: "Premium loading, real world", fr: "Chargement sur cotisations, monde réel", kind: ratio}
real_world.lever.annuity_loading: {en: "Annuity loading, real world", fr: "Chargement sur rentes, monde réel", kind: ratio}
real_world.lever.asset_fee: {en: "Asset fee, real world", fr: "Chargement sur encours, monde réel", kind: ratio}
real_world.lever.distribution: {en: "Share distributed, real world", fr: "Taux de distribution, monde réel", kind: ratio}
real_world.lever.unit_cost: {en: "Unit cost, real world", fr: "Coût unitaire, monde réel", kind: ratio}
real_world.lever.acquisition: {en: "Acquisition cost, real world", fr: "Frais d'acquisition, monde réel", kind: ratio}
real_world.lever.younger: {en: "Younger members, real world", fr: "Affiliés plus jeunes, monde réel", kind: ratio}
real_world.lever.older: {en: "Older members, real world", fr: "Affiliés plus âgés, monde réel", kind: ratio}
real_world.lever.more_women: {en: "More women, real world", fr: "Plus de femmes, monde réel", kind: ratio}
real_world.lever.allocation: {en: "Fewer equities, real world", fr: "Moins d'actions, monde réel", kind: ratio}
real_world.lever.equity_volatility_down: {en: "Lower equity volatility, real world", fr: "Volatilité des actions en baisse, monde réel", kind: ratio}
real_world.lever.equity_volatility_up: {en: "Higher equity volatility, real world", fr: "Volatilité des actions en hausse, monde réel", kind: ratio}
risk_neutral.lever.premium_loading: {en: "Premium loading, risk neutral", fr: "Chargement sur cotisations, risque neutre", kind: ratio}
risk_neutral.lever.annuity_loading: {en: "Annuity loading, risk neutral", fr: "Chargement sur rentes, risque neutre", kind: ratio}
risk_neutral.lever.asset_fee: {en: "Asset fee, risk neutral", fr: "Chargement sur encours, risque neutre", kind: ratio}
risk_neutral.lever.distribution: {en: "Share distributed, risk neutral", fr: "Taux de distribution, risque neutre", kind: ratio}
risk_neutral.lever.unit_cost: {en: "Unit cost, risk neutral", fr: "Coût unitaire, risque neutre", kind: ratio}
risk_neutral.lever.acquisition: {en: "Acquisition cost, risk neutral", fr: "Frais d'acquisition, risque neutre", kind: ratio}
risk_neutral.lever.younger: {en: "Younger members, risk neutral", fr: "Affiliés plus jeunes, risque neutre", kind: ratio}
risk_neutral.lever.older: {en: "Older members, risk neutral", fr: "Affiliés plus âgés, risque neutre", kind: ratio}
risk_neutral.lever.more_women: {en: "More women, risk neutral", fr: "Plus de femmes, risque neutre", kind: ratio}
risk_neutral.lever.allocation: {en: "Fewer equities, risk neutral", fr: "Moins d'actions, risque neutre", kind: ratio}
risk_neutral.lever.equity_volatility_down: {en: "Lower equity volatility, risk neutral", fr: "Volatilité des actions en baisse, risque neutre", kind: ratio}
risk_neutral.lever.equity_volatility_up: {en: "Higher equity volatility, risk neutral", fr: "Volatilité des actions en hausse, risque neutre", kind: ratio}
target.premium_loading: {en: Premium loading that reaches the target, fr: Chargement sur cotisations qui atteint la cible, kind: ratio}
target.annuity_loading: {en: Annuity loading that reaches the target, fr: Chargement sur rentes qui atteint la cible, kind: ratio}
target.asset_fee: {en: Asset fee that reaches the target, fr: Chargement sur encours qui atteint la cible, kind: ratio}
target.distribution: {en: Share distributed that reaches the target, fr: Taux de distribution qui atteint la cible, kind: ratio}
