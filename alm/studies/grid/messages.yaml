# The French of this folder's warnings and controls, by their English. Each {} stands for what varies.
? "{} of {} points fail a control"
: "{} points sur {} échouent à un contrôle"
