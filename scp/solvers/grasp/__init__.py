"""The GRASP variants of Rolim e Souza (2014), after Bautista and Pereira (2007).

GRASP repeats two phases: it builds a cover by a randomised greedy rule (`construction`), and then
improves it by local search (`improvement`). "The paper" in this package is:

Guilherme Rolim e Souza, "Uma modificação do algoritmo GRASP para o problema de cobertura de
conjunto de custo único", Universidade Federal Fluminense, 2014.
"""
