# The French of this study's report, by its English.
Quote for a group retirement plan: Tarification d'un contrat de retraite collective
accept: accepter
refer: soumettre au comité
decline: refuser
From income and charges to the NBV: Des produits et charges à la NBV
Net result by year: Résultat net par année
Net result, cumulated: Résultat net cumulé
Margin over the paths: Marge selon les trajectoires
Central: Central
Real world: Monde réel
Risk neutral: Risque neutre
real world: monde réel
risk neutral: risque neutre
Levers: Leviers
"Points of margin: {basis}": "Points de marge : {basis}"
by: de
Offers: Offres
Tariffs and their margins: Les tarifs et leurs marges
(as quoted): (tarif coté)
offer: offre
premium loading: chargement sur cotisations
annuity loading: chargement sur rentes
asset fee: chargement sur encours
distribution: taux de distribution
Accounts: Comptes
Members: Affiliés
