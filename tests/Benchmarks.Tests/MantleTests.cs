namespace Benchmarks.Tests;

/// <summary>
/// King's values are from an independent stream function code, at degree 5 on 32 × 32 squares. Those of the phase change
/// and the shell are from spectral solvers, and that of latent heat from its ordinary differential equation. The sphere's
/// is Hadamard's, and the subduction zones' are TerraFERMA's and those of Wilson and van Keken (2023).
/// </summary>
public class MantleTests
{
    [Theory]
    [InlineData("eba", 2.193794, 24.22011, 0.466883, 1.187329, 1.187329)]
    [InlineData("tala", 2.566427, 26.00429, 0.508895, 1.463254, 1.398963)]
    [InlineData("ala", 2.446550, 24.65985, 0.511670, 1.346867, 1.351521)]
    [InlineData("ala-symmetric", 2.470444, 24.91495, 0.510008, 1.360787, 1.360787)]
    public void Kings_case_has_its_converged_values(string approximation, params double[] expected)
    {
        var result = Json($"king --approximation {approximation} --dissipation 1 --cells 10");
        foreach (var (key, value) in "Nu u_rms T_mean Phi W".Split(' ').Zip(expected))
            result.Number(key).ShouldBeWithin(2e-5, value);
    }

    [Theory]
    [InlineData("phase-change --buoyancy -0.4 --cells 16", "Nu", 3.823764, 1e-4)]
    [InlineData("latent-heat --width 10", "T_bottom", 1109.0358, 1e-6)]
    [InlineData("sphere --viscosity-ratio 1000 --cells 4", "speed", 2002.0 / 9006, 1e-6)]
    [InlineData("shell --rayleigh 2000 --cells 5", "u_rms", 12.16365, 1e-4)]
    [InlineData("subduction 1c --degree 3", "T_60", 387.92, 1e-3)]
    [InlineData("subduction 2b", "T_60", 583.51, 8e-4)]
    [InlineData("subduction W1", "T_wedge", 926.15, 1e-3)]
    public void A_case_reaches_its_reference(string arguments, string key, double expected, double tolerance) =>
        Json(arguments).Number(key).ShouldBeWithin(tolerance, expected);

    [Theory]
    [InlineData("T4 --cells 12")]
    [InlineData("A2.3 --cells 4")]
    public void SI_units_change_nothing(string arguments)
    {
        var plain = Json($"convection {arguments}");
        var dimensional = Json($"convection {arguments} --si");
        foreach (var key in "Nu Nu_consistent u_rms T_mean W Phi_over_Ra".Split(' '))
            dimensional.Number(key).ShouldBeWithin(1e-6, plain.Number(key));
    }
}
