scr: {en: "SCR, and its modules net of profit sharing", fr: "SCR, et ses modules nets de participation aux bénéfices"}
scr.market.interest: {en: interest rates, fr: taux}
scr.absorbed_by_deferred_tax: {en: absorbed by deferred tax, fr: absorption par les impôts différés}
bscr: {en: "Basic SCR, and its gross modules", fr: "SCR de base, et ses modules bruts"}
bscr_net: {en: "Basic SCR, net", fr: SCR de base net}
absorbed_by_provisions: {en: Absorbed by technical provisions, fr: Absorption par les provisions techniques}
mcr: {en: MCR, fr: MCR}
mcr.linear: {en: "linear amount, and its bases", fr: "montant linéaire, et ses assiettes"}
risk_margin: {en: Risk margin, fr: Marge de risque}
reference_scr: {en: "SCR behind the risk margin, and its net modules", fr: "SCR de l'entreprise de référence, et ses modules nets"}
deferred_tax: {en: Deferred tax liability, fr: Impôts différés passifs}
excess_of_assets: {en: Excess of assets over liabilities, fr: Excédent d'actif sur passif}
own_funds: {en: Own funds eligible for the SCR, fr: Fonds propres éligibles au SCR}
own_funds_for_mcr: {en: Own funds eligible for the MCR, fr: Fonds propres éligibles au MCR}
solvency_ratio: {en: Solvency ratio, fr: Ratio de solvabilité, kind: ratio}
mcr_ratio: {en: MCR ratio, fr: Ratio de couverture du MCR, kind: ratio}
mcev: {en: MCEV, fr: MCEV}
anr: {en: Adjusted net worth, fr: Actif net réévalué}
vif: {en: Value in force, fr: Valeur du portefeuille}
tvfog: {en: Time value of options for shareholders, fr: Valeur temps des options pour les actionnaires}
fcrc: {en: Frictional cost of required capital, fr: Coût frictionnel du capital requis}
crnhr: {en: Cost of non-hedgeable risks, fr: Coût des risques non couvrables}
solvency_i_margin: {en: Solvency I margin, fr: Marge de Solvabilité I}
bridge: {en: Own funds less MCEV, fr: Fonds propres moins MCEV}
unit_linked_best_estimate: {en: Best estimate of unit-linked contracts, fr: Meilleure estimation des unités de compte}
duration.assets: {en: Duration of the euro assets, fr: Sensibilité de l'actif en euros, kind: number}
duration.bonds: {en: Duration of the bonds, fr: Sensibilité des obligations, kind: number}
duration.liabilities: {en: Duration of the euro liabilities, fr: Sensibilité du passif en euros, kind: number}
key_rate: {en: Gain in own funds for +1 bp, fr: Gain de fonds propres pour +1 pb}
prudential_best_estimate: {en: Best estimate without surplus funds, fr: Meilleure estimation hors fonds excédentaires}
prudential_best_estimate.with_profits: &with_profits {en: with profit participation, fr: avec participation aux bénéfices}
prudential_best_estimate.unit_linked: &units {en: unit-linked, fr: unités de compte}
prudential_best_estimate.other: &other {en: other life, fr: autre assurance vie}
technical_provisions: {en: Technical provisions, fr: Provisions techniques}
technical_provisions.with_profits: *with_profits
technical_provisions.unit_linked: *units
technical_provisions.other: *other
epifp: {en: Expected profit in future premiums, fr: Bénéfices attendus des primes futures}
epifp.with_profits: *with_profits
epifp.unit_linked: *units
epifp.other: *other
surplus_funds: {en: Surplus funds, fr: Fonds excédentaires}
surplus_funds.ceded: {en: "of those, the reinsurers' share", fr: dont part des réassureurs}
transitional_deduction: {en: Transitional deduction from provisions, fr: Déduction transitoire sur les provisions}
recoverable_tax_assets: {en: Deferred tax assets that future profits recover, fr: Impôts différés actifs recouvrables sur les bénéfices futurs}
reinsurance_recoverables: {en: Reinsurance recoverables, fr: Montants recouvrables de réassurance}
recoverables_before_default: {en: Recoverables before expected default, fr: Montants recouvrables avant défaut attendu}
reinsurance_default_adjustment: {en: Expected default of reinsurers, fr: Défaut attendu des réassureurs}
reinsurance_deposits: {en: Deposits from reinsurers, fr: Dépôts des réassureurs}
scr.ring_fencing: {en: diversification lost to ring-fencing, fr: diversification perdue par cantonnement}
notional_scr: {en: Notional SCR, fr: SCR notionnel}
notional_scr_of_the_rest: {en: Notional SCR of the remaining part, fr: SCR notionnel de la part restante}
restricted_own_funds: {en: Restricted own funds, fr: Fonds propres restreints}
ring_fencing_deduction: {en: Own funds deducted for ring-fencing, fr: Fonds propres déduits pour cantonnement}
statutory_own_funds: {en: Statutory own funds, fr: Capitaux propres sociaux}
to_own_funds: {en: From those to eligible own funds, fr: Passage aux fonds propres éligibles}
to_own_funds.unrealised_gains: {en: unrealised gains, fr: plus-values latentes}
to_own_funds.best_estimate: {en: provisions less best estimate, fr: provisions moins meilleure estimation}
to_own_funds.reinsurance: {en: reinsurance, fr: réassurance}
to_own_funds.risk_margin: {en: risk margin, fr: marge de risque}
to_own_funds.surplus_funds: &surplus {en: surplus funds, fr: fonds excédentaires}
to_own_funds.transitional: &transitional {en: transitional deduction, fr: déduction transitoire}
to_own_funds.deferred_tax: {en: deferred tax, fr: impôts différés}
to_own_funds.dividends: {en: foreseeable dividends, fr: dividendes prévisibles}
to_own_funds.ring_fencing: {en: ring-fencing, fr: fonds cantonnés}
to_own_funds.subordinated_debt: {en: subordinated debt, fr: dettes subordonnées}
to_own_funds.limits: {en: limits on tiers, fr: plafonds par niveau}
bridge.surplus_funds: *surplus
bridge.transitional: *transitional
bridge.reinsurers_default: {en: expected default of reinsurers, fr: défaut attendu des réassureurs}
