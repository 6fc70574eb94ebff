# The French of this folder's warnings and controls, by their English. Each {} stands for what varies.
? "solvency.volatility_adjustment is not used, since curve.va is false."
: "solvency.volatility_adjustment est inutilisé, car curve.va est faux."
? "solvency.volatility_adjustment is left out: today's spread and a ratio of 1 give {}."
: "solvency.volatility_adjustment est omis : le spread du jour et un ratio de 1 donnent {}."
