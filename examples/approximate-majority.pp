# A bare list of reactions is already a protocol. States are inferred,
# and each is an input variable of its own name.
A + B -> 2U
A + U -> 2A
B + U -> 2B

outputs: A
start: A = 60, B = 40
