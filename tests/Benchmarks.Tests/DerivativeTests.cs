namespace Benchmarks.Tests;

/// <summary>The references are those of docs/verification.md.</summary>
public class DerivativeTests
{
    [Fact]
    public void The_onset_has_its_classical_value() =>
        Json("onset --walls no-slip --heating internal --degree 5")
            .Number("Ra_critical")
            .ShouldBeWithin(1e-5, 2868.2176);

    // The least of (s (m² − k²)² + 4 m² k²) q/k² is 8π⁴, and at 45° it is s times that.
    [Theory]
    [InlineData(0, 1)]
    [InlineData(45, 0.1)]
    public void So_does_that_of_a_layered_medium(int degrees, double share) =>
        Json($"onset --shear-viscosity 0.1 --layer-angle {degrees} --degree 5")
            .Number("Ra_critical")
            .ShouldBeWithin(1e-4, share * 8 * Math.Pow(Math.PI, 4));

    // The roots of (σ + q)(σ + q/Le) − A Ra (σ + q/Le) + A Rs (σ + q), with q = 2π² and A = 1/(4π²).
    [Theory]
    [InlineData("--rayleigh 2000 --solutal 100 --lewis 3", 27.407596, 0)]
    [InlineData("--rayleigh 10000 --solutal 9000 --lewis 100", 2.6968475, 66.683007)]
    public void Double_diffusion_has_its_closed_form(string flags, double growthRate, double frequency)
    {
        var result = Json($"double-diffusion {flags} --cells 4");
        result.Number("growth_rate").ShouldBeWithin(1e-4, growthRate);
        result.Number("frequency").ShouldBeWithin(1e-4, frequency);
    }

    // μ², where μ tan μ = 1/C.
    [Theory]
    [InlineData("0.01", 2.4187874)]
    [InlineData("1", 0.74017388)]
    [InlineData("100", 0.0099667554)]
    public void A_core_cools_at_its_closed_form(string capacity, double rate) =>
        Json($"core --capacity {capacity}").Number("decay_rate").ShouldBeWithin(1e-3, rate);

    [Fact]
    public void Conduction_decays_at_its_closed_form_in_SI_units() =>
        Json("stability BB1a --rayleigh 700 --cells 4 --degree 5 --si")
            .Number("growth_rate")
            .ShouldBeWithin(1e-4, 700 / (4 * Math.PI * Math.PI) - 2 * Math.PI * Math.PI);

    [Theory]
    [InlineData("")]
    [InlineData(" --si")]
    public void A_sensitivity_matches_a_central_difference(string units)
    {
        var difference =
            Json("convection T4 --cells 8 --yield-stress 1.001").Number("Nu_consistent")
            - Json("convection T4 --cells 8 --yield-stress 0.999").Number("Nu_consistent");

        Json("convection T4 --cells 8 --sensitivity" + units)
            .Number("dNu_dlnYieldStress")
            .ShouldBeWithin(5e-5, difference / 0.002);
    }

    [Fact]
    public void The_twin_experiment_lowers_its_misfit()
    {
        var result = Json("adjoint --cells 12 --iterations 8");

        result.Number("taylor_rate").Should().BeGreaterThan(1.95);
        result.Number("misfit_end").Should().BeLessThan(result.Number("misfit_start") / 100);
    }
}
