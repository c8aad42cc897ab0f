namespace Benchmarks.Tests;

public class StokesTests
{
    // The same scheme in DOLFINx 0.5.2.
    [Theory]
    [InlineData(2, 16, 7.82821e-03, 4.27101e-02, 1.16809e+00, 1.60952e+00)]
    [InlineData(3, 16, 1.25713e-04, 2.17832e-03, 9.69625e-02, 1.41474e-01)]
    [InlineData(4, 64, 1.92724e-09, 3.22771e-07, 8.31636e-05, 1.08413e-04)]
    public void The_manufactured_errors_are_the_peers(
        int degree,
        int cells,
        double phi,
        double velocity,
        double gradient,
        double energy
    )
    {
        var result = Json($"manufactured --degree {degree} --cells {cells}");
        foreach (var (norm, expected) in ManufacturedCommand.Norms.Zip([phi, velocity, gradient, energy]))
            result.Number(norm).ShouldBeWithin(1e-4, expected);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void The_discontinuous_form_converges_at_its_orders(int degree)
    {
        var results = Enumerable
            .Range(3, 3)
            .ToDictionary(
                level => 1 << level,
                level => Json($"manufactured --method dg --degree {degree} --cells {1 << level}")
            );
        new ConvergenceStudy(results.Keys, cells => results[cells].Number("phi_L2")).RequireRate(degree + 1, 0.25);
        new ConvergenceStudy(results.Keys, cells => results[cells].Number("u_L2")).RequireRate(degree, 0.25);
    }

    // Navier's values are π⁴ (m² / W² + n²)².
    [Theory]
    [InlineData("", new[] { 2.0, 5, 5, 8, 10, 10, 13, 13, 17, 17 })]
    [InlineData("--width 2 --count 6", new[] { 1.25, 2, 3.25, 4.25, 5, 5 })]
    public void The_plate_has_Naviers_eigenvalues(string flags, double[] squares)
    {
        var eigenvalues = Json($"modes {flags}")["eigenvalues"]!.AsArray();
        eigenvalues.Should().HaveCount(squares.Length);
        foreach (var (eigenvalue, square) in eigenvalues.Zip(squares))
            ((double)eigenvalue!).ShouldBeWithin(1e-6, Math.Pow(Math.PI, 4) * square * square);
    }

    // From closed forms, and for the obstacle, the cavity and the discs from the sources in docs/verification.md.
    [Theory]
    [InlineData("poiseuille --cells 4", "flux", 2 / 3.0, 1e-12)]
    [InlineData("obstacle", "flux", 0.008846, 1e-3)]
    [InlineData("cavity --cells 64", "psi_min", -0.10007627, 1e-4)]
    [InlineData("solcx --cells 64", "u_rms", 1.261888636e-3, 1e-4)]
    [InlineData("solkz --cells 64", "u_rms", 2.521420351e-5, 1e-4)]
    [InlineData("stiff-disc --cells 63", "u_rms", 0.017851, 5e-3)]
    [InlineData("weak-disc --cells 63", "u_rms", 0.8004, 5e-2)]
    [InlineData("annulus-free-slip --cells 16", "u_rms", 1.195651177e-2, 1e-4)]
    [InlineData("annulus-no-slip --cells 16", "u_rms", 2.817986194e-3, 1e-4)]
    public void Stokes_cases_reach_their_references(string arguments, string key, double expected, double tolerance) =>
        Json($"stokes {arguments}").Number(key).ShouldBeWithin(tolerance, expected);

    [Theory]
    [InlineData("donea-huerta", 8, 3, 2)]
    [InlineData("solcx", 16, 3, 2.3)]
    [InlineData("solkz", 16, 3, 2)]
    [InlineData("annulus-free-slip", 4, 3, 2)]
    [InlineData("annulus-no-slip", 4, 3, 2)]
    [InlineData("donea-huerta --method taylor-hood --degree 2", 8, 3, 2)]
    [InlineData("annulus-free-slip --method taylor-hood --degree 3", 3, 4, 3)]
    public void Velocity_and_pressure_converge_at_their_orders(
        string arguments,
        int coarsest,
        double velocityRate,
        double pressureRate
    )
    {
        var results = new[] { coarsest, 2 * coarsest, 4 * coarsest }.ToDictionary(
            cells => cells,
            cells => Json($"stokes {arguments} --cells {cells}")
        );
        new ConvergenceStudy(results.Keys, cells => results[cells].Number("u_L2")).RequireRate(velocityRate, 0.3);
        new ConvergenceStudy(results.Keys, cells => results[cells].Number("p_L2")).RequireRate(pressureRate, 0.3);
    }

    [Fact]
    public void The_error_on_an_adapted_L_falls_as_one_over_the_unknowns()
    {
        var coarse = Runs.Json("stokes l-shape --degree 3 --accuracy 3e-4");
        var fine = Runs.Json("stokes l-shape --degree 3 --accuracy 3e-5");
        var rate =
            Math.Log(coarse.Number("energy_error") / fine.Number("energy_error"))
            / Math.Log(fine.Number("dofs") / coarse.Number("dofs"));
        rate.ShouldBeWithin(0.1, of: 1);
    }
}
