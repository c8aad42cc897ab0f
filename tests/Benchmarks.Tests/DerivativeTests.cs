namespace Benchmarks.Tests;

/// <summary>The references are those of docs/verification.md.</summary>
public class DerivativeTests
{
    [Fact]
    public void The_onset_has_its_classical_value() =>
        Json("onset --walls no-slip --heating internal --degree 5")
            .Number("Ra_critical")
            .ShouldBeWithin(1e-5, 2868.2176);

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
