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
