# Exact majority: near a tie, nearly all meetings are null.
inputs: A, B
A, B -> a, b
A, b -> A, a
B, a -> B, b
