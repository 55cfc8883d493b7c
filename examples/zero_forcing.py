import json, sys
import numpy as np

for line in sys.stdin:
    q = json.loads(line)
    H, G = (np.array([q[x + "1"], q[x + "2"]]) @ [1, 1j] for x in "hg")  # a row for each terminal
    W = np.linalg.pinv(H.T)[::-1]  # row i hears terminal i's partner alone
    spare = np.array(q["p"])[::-1] / 10 ** (np.array(q["sinr_db"]) / 10) - q["noise_relay"] * np.sum(abs(W) ** 2, 1)
    A = np.linalg.pinv(G) * np.sqrt(q["noise"] / abs(spare)) @ W  # the least gains that meet the targets
    print(json.dumps({"A": np.dstack([A.real, A.imag]).tolist() if min(spare) > 0 else None}), flush=True)
