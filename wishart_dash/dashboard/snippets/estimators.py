"""Snippets of the estimators page."""

from wishart_dash.dashboard.pages.estimators.study import design, tabled_case
from wishart_dash.dashboard.snippets.script import Script, block, literal
from wishart_dash.inference.study.design import PAPER_SIZES


def _study(script: Script) -> str:
    case = tabled_case(design(script.settings, script.options))
    return block(f"""
        model, shape = np.diag({literal(case.eigenvalues)}), {literal(case.texture)}
        seeds = [np.random.default_rng([seed, {case.size}, run]) for run in range(runs)]
        samples = [wd.sample_covariance(model, looks, {case.size}, shape, rng) for rng in seeds]
        errors = np.array([wd.estimate_looks(each, "wishart") for each in samples]) - looks
        print("bias and MSE of the Wishart estimate of the looks (A1)", [errors.mean(), np.mean(errors**2)])
        print("bound", wd.hybrid_bounds(d, looks, {case.size}, shape)["looks"])
        # wishart-dash study runs every estimator, on all cores.
    """)


def _bounds(script: Script) -> str:
    return block("""
        for name, variance in wd.hybrid_bounds(d, looks, size, texture).items():
            print(f"least variance and deviation of {name}", [variance, variance**0.5])
    """)


def _covariance(script: Script) -> str:
    looks = "1" if script.options.single else "looks"
    return block(f"""
        from functools import partial

        sizes, rng = {literal(PAPER_SIZES)}, np.random.default_rng(seed)
        draw = partial(wd.sample_covariance, np.eye(d), {looks}, texture=texture, rng=rng)
        samples = [list(map(draw, sizes)) for _ in range(runs)]
        for method in ["sample", "tyler", "ml"]:
            estimate = partial(wd.estimate_covariance, method=method, texture=texture, looks={looks})
            found = np.array([list(map(estimate, run)) for run in samples])
            shapes = d * found / np.einsum("...ii", found)[..., None, None]
            print(f"MSE of {{method}}", sizes, (abs(shapes - np.eye(d)) ** 2).sum(axis=(2, 3)).mean(axis=0))
    """)


SNIPPETS = {"study": _study, "bounds": _bounds, "covariance": _covariance}
