namespace Benchmarks.Tests;

/// <summary>The references and their sources are in docs/verification.md.</summary>
public class LithosphereTests
{
    [Theory]
    [InlineData("punch --cells 8", "load", 2 + Math.PI, 0.02)]
    [InlineData("maxwell --time 1", "stress", 1 - 1 / Math.E, 2e-3)]
    [InlineData("relaxation --wavelength 0.2", "decay_time", 20 * Math.PI, 5e-3)]
    [InlineData("crameri 1 --cells 7", "decay_time_kyr", 14.811, 0.01)]
    [InlineData("brick --friction 0", "angle", 45, 0.01)]
    [InlineData("crameri 2", "height_m", 397, 0.01)]
    [InlineData("detachment --cells 8", "time_of_necking", 0.812, 0.05)]
    public void A_case_meets_its_reference(string line, string key, double expected, double tolerance) =>
        Runs.Json(line).Number(key).ShouldBeWithin(tolerance, of: expected);

    [Fact]
    public void Friction_converges_with_the_full_pressure() =>
        Runs.Json("spiegelman 2").Number("residual").Should().BeLessThan(1e-8);

    [Fact]
    public void The_flow_around_a_stiff_disc_converges_at_third_order() =>
        Math.Log2(
                Runs.Json("stokes solvi --cells 32").Number("u_L2")
                    / Runs.Json("stokes solvi --cells 64").Number("u_L2")
            )
            .Should()
            .BeInRange(2.8, 3.4);
}
