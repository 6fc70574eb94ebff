"""Converting the input folder of SimBEL, Prim'Act's ALM model, to a case."""
