# The French of this study's report, by its English.
Risk-neutral scenarios: Scénarios risque neutre
Real-world scenarios: Scénarios monde réel
Validation: Validation
Mean deflator of year {year}: Déflateur moyen de l'année {year}
Realised correlations: Corrélations réalisées
Options repriced from the paths: Options revalorisées sur les trajectoires
Deflated prices: Prix déflatés
Options: Options
Correlations: Corrélations
Quantiles: Quantiles
Convergence: Convergence
1-year rate: taux à 1 an
10-year rate: taux à 10 ans
10-year bonds: obligations à 10 ans
30-year bonds: obligations à 30 ans
At-the-money option: Option à la monnaie
Expiry: Échéance
Length of the swap; 0 for a call: Durée du swap ; 0 pour un call
Price from the paths: Prix sur les trajectoires
Standard error of that price: Erreur type de ce prix
Price by the model's formula, where it has one: Prix par la formule du modèle
"Implied volatility from the paths: normal for swaptions, Black for calls": Volatilité implicite sur les trajectoires
Implied volatility by formula: Volatilité implicite par la formule
"Share of the band taken: it fails above 1": "Part de la bande utilisée : échec au-delà de 1"
Mean deflated price over today's price, which should be 1: Prix déflaté moyen sur le prix du jour, qui doit valoir 1
Quantile over the paths: Quantile sur les trajectoires
Mean over the paths: Moyenne sur les trajectoires
Realised yearly volatility: Volatilité annuelle réalisée
Realised correlation of yearly moves: Corrélation réalisée des variations annuelles
Correlation given to the generator: Corrélation donnée au générateur
swaption {expiry}y x {tenor}y: swaption {expiry} a x {tenor} a
'{index} call {years}y': call {index} à {years} a
