# Approximate majority: three states, and most meetings change something.
inputs: A, B
A, B -> U, U
A, U -> A, A
B, U -> B, B
