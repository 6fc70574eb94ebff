# The French of this folder's labels, by their English.
row: ligne
item: poste
amount: montant
total: total
gross: brut
net: net
with profit participation: avec participation aux bénéfices
unit-linked: unités de compte
other life: autre assurance vie
tier 1 unrestricted: niveau 1 non restreint
tier 1 restricted: niveau 1 restreint
tier 2: niveau 2
tier 3: niveau 3
51 and after: 51 et au-delà
Deferred tax assets: Impôts différés actifs
Investments: Placements
Government bonds: Obligations d'État
Corporate bonds: Obligations d'entreprise
Collective investment undertakings: Organismes de placement collectif
Assets held for unit-linked contracts: Actifs en représentation de contrats en unités de compte
Reinsurance recoverables: Montants recouvrables au titre de la réassurance
Recoverables, life without unit-linked: Montants recouvrables, vie hors unités de compte
Recoverables, unit-linked: Montants recouvrables, unités de compte
Total assets: Total de l'actif
Life technical provisions, without unit-linked: Provisions techniques vie, hors unités de compte
Life best estimate, without unit-linked: Meilleure estimation vie, hors unités de compte
Life risk margin, without unit-linked: Marge de risque vie, hors unités de compte
Unit-linked technical provisions: Provisions techniques en unités de compte
Unit-linked best estimate: Meilleure estimation des unités de compte
Unit-linked risk margin: Marge de risque des unités de compte
Deposits from reinsurers: Dépôts des réassureurs
Deferred tax liabilities: Impôts différés passifs
Derivatives owed: Dérivés au passif
Subordinated liabilities: Passifs subordonnés
Other liabilities: Autres dettes
Total liabilities: Total du passif
Excess of assets over liabilities: Excédent d'actif sur passif
Provisions with no volatility adjustment and no transitional: Provisions sans correction pour volatilité ni mesure transitoire
Expected profit in future premiums: Bénéfices attendus des primes futures
Gross best estimate: Meilleure estimation brute
Recoverables, before the default adjustment: Montants recouvrables, avant ajustement pour défaut
Recoverables: Montants recouvrables
Best estimate less recoverables: Meilleure estimation nette des montants recouvrables
Risk margin: Marge de risque
'Transitional deduction: best estimate': 'Déduction transitoire : meilleure estimation'
'Transitional deduction: risk margin': 'Déduction transitoire : marge de risque'
Technical provisions: Provisions techniques
Technical provisions less recoverables: Provisions techniques nettes des montants recouvrables
Future benefits: Prestations futures
Future guaranteed benefits: Prestations garanties futures
Future discretionary benefits: Prestations discrétionnaires futures
Future expenses and other out-flows: Frais futurs et autres sorties
Future premiums: Primes futures
Other in-flows: Autres entrées
Surrender value: Valeur de rachat
Best estimate subject to the volatility adjustment: Meilleure estimation soumise à la correction pour volatilité
Basic own funds: Fonds propres de base
Restricted own funds of ring-fenced funds: Fonds propres restreints des fonds cantonnés
Eligible for the SCR: Éligibles au SCR
Tier 1: Niveau 1
Tier 2: Niveau 2
Tier 3: Niveau 3
Eligible for the MCR: Éligibles au MCR
MCR: MCR
Ratio of eligible own funds to the SCR: Ratio des fonds propres éligibles au SCR
Ratio of eligible own funds to the MCR: Ratio des fonds propres éligibles au MCR
Initial funds: Fonds d'établissement
Ordinary share capital: Capital en actions ordinaires
Surplus funds: Fonds excédentaires
Reconciliation reserve: Réserve de réconciliation
Net deferred tax assets: Impôts différés actifs nets
Available for the SCR: Disponibles pour le SCR
Available for the MCR: Disponibles pour le MCR
Own shares: Actions propres
Foreseeable dividends: Dividendes prévisibles
Other basic own fund items: Autres éléments de fonds propres de base
Expected profit in future premiums, life: Bénéfices attendus des primes futures, vie
The same, total: Les mêmes, au total
Notional SCR of the remaining part: SCR notionnel de la part restante
Notional SCRs of ring-fenced funds: SCR notionnels des fonds cantonnés
Market risk: Risque de marché
Default risk: Risque de défaut de la contrepartie
Life risk: Risque de souscription en vie
Health risk: Risque de souscription en santé
Non-life risk: Risque de souscription en non-vie
Intangible asset risk: Risque lié aux immobilisations incorporelles
Basic SCR: SCR de base
Adjustment for ring-fenced funds: Ajustement pour fonds cantonnés
Operational risk: Risque opérationnel
Loss absorbed by technical provisions: Absorption par les provisions techniques
Loss absorbed by deferred taxes: Absorption par les impôts différés
SCR without capital add-on: SCR hors exigence de capital supplémentaire
'Approach based on the average tax rate: 1 for yes': 'Approche par le taux d''imposition moyen : 1 pour oui'
Deferred tax assets before the shock: Impôts différés actifs avant le choc
Of those, from temporary differences: Dont issus de différences temporaires
Deferred tax liabilities before the shock: Impôts différés passifs avant le choc
Of that, by deferred tax liabilities: Dont justifiée par les impôts différés passifs
Of that, by future profits: Dont justifiée par les bénéfices futurs
The most that deferred taxes could absorb: Absorption maximale par les impôts différés
Linear MCR of life obligations: MCR linéaire des engagements vie
'With profit participation: guaranteed benefits': 'Avec participation aux bénéfices : prestations garanties'
'With profit participation: future discretionary benefits': 'Avec participation aux bénéfices : prestations discrétionnaires futures'
Unit-linked obligations: Engagements en unités de compte
Other life obligations: Autres engagements vie
Capital at risk: Capitaux sous risque
Linear MCR: MCR linéaire
Cap: Plafond
Floor: Plancher
Combined MCR: MCR combiné
Absolute floor: Seuil plancher absolu
Interest rate risk: Risque de taux
Interest rates down: Baisse des taux
Interest rates up: Hausse des taux
Equity risk: Risque sur actions
Type 1 equities: Actions de type 1
Type 2 equities: Actions de type 2
Property risk: Risque immobilier
Spread risk: Risque de spread
Bonds and loans: Obligations et prêts
Concentrations: Concentrations
Currency risk: Risque de change
Fall of foreign currencies: Baisse des devises étrangères
Mortality risk: Risque de mortalité
Longevity risk: Risque de longévité
Disability risk: Risque d'invalidité
Lapse risk: Risque de cessation
Lapse rates up: Hausse des taux de cessation
Lapse rates down: Baisse des taux de cessation
Mass lapse: Cessation de masse
Expense risk: Risque de frais
Revision risk: Risque de révision
Catastrophe risk: Risque de catastrophe
Type 1 exposures: Expositions de type 1
Type 2 exposures: Expositions de type 2
Receivables overdue for more than three months: Créances échues depuis plus de trois mois
Other type 2 exposures: Autres expositions de type 2
Charge on provisions: Exigence sur les provisions
Life premiums of the last 12 months, without unit-linked: Primes vie des 12 derniers mois, hors unités de compte
Those of the 12 months before: Celles des 12 mois précédents
Charge on premiums: Exigence sur les primes
Charge before the cap: Exigence avant plafonnement
Charge after the cap: Exigence après plafonnement
Unit-linked expenses of the last 12 months: Frais sur unités de compte des 12 derniers mois
'Method for ring-fenced funds: 1 in full, 4 none': 'Méthode pour les fonds cantonnés : 1 calcul complet, 4 aucun'
