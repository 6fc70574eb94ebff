# The French of this folder's warnings and controls, by their English. Each {} stands for what varies.
? "Risk appetite breached on {}: solvency_ratio {} against {}."
: "Appétence au risque dépassée le {} : ratio de solvabilité de {} contre {}."
