"""The table in docs/corrections.md. Its samples are plain outer products, which the corrections never see."""

import numpy as np

import wishart_dash as wd
from tests.support import plain_eigenvalues, plain_h_a

TRUTHS = [np.array([1, x, x * y]) for x in (0.05, 0.2, 0.5, 0.8, 1) for y in (0.1, 0.4, 0.7, 1)]


def estimates(values, looks):
    clipped = np.sort(np.maximum(wd.aq_mle(values, looks), 0))[:, ::-1]
    return {
        "sample": plain_h_a(values),
        "AQ-MLE": plain_h_a(clipped),
        "corrected": wd.corrected_entropy_anisotropy(values, looks),
    }


def table(looks, draws):
    """For each estimator, the absolute bias of H, its RMSE, and the same for A, averaged over the truths."""
    rows = {}
    for seed, truth in enumerate(TRUTHS):
        for name, found in estimates(plain_eigenvalues(truth, looks, draws, seed), looks).items():
            errors = np.array(found) - np.array(plain_h_a(truth))[:, None]
            row = np.column_stack([np.abs(errors.mean(axis=1)), np.sqrt((errors**2).mean(axis=1))])
            rows[name] = rows.get(name, 0) + row.ravel() / len(TRUTHS)
    return rows


if __name__ == "__main__":
    print("| Looks | Estimator | Bias of H | RMSE of H | Bias of A | RMSE of A |\n" + "| --- " * 6 + "|")
    for looks in (9, 25):
        for name, row in table(looks, 100_000).items():
            print(f"| {looks} | {name} | {' | '.join(f'{value:.4f}' for value in row)} |")
