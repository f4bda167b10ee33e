"""The pressure network: draws, diameters, flows and heads.

Sources are cited as in `hydraulics.demand`. These words have one meaning each:

- a *draw* leaves the network at a node, a *supply* enters it at a station or a tank, and a node's
  *demand* is its draw less its supply;
- a *load* is all the draws and supplies of one hour, and a *regime* is a load solved;
- a *head* is a piezometric level, and a *free head* is measured from the ground;
- a *shortfall* is free head that is lacking, and is negative where there is some to spare;
- a *feed* is a source's only pipe, and a zone's *inlets* are the pipes whose devices lead into it.
"""
