namespace Benchmarks.Tests;

/// <summary>The references and their sources are in docs/verification.md.</summary>
public class TimeAccuracyTests
{
    [Fact]
    public void An_overturn_meets_the_limit_of_short_steps()
    {
        var result = Runs.Json("overturn");
        result.Number("u_rms").ShouldBeWithin(3e-3, of: 129.76);
        result.Number("steps").Should().BeLessThanOrEqualTo(350);
    }

    [Fact]
    public void Moving_plates_have_the_speed_of_ASPECT_and_a_bounded_temperature()
    {
        var result = Runs.Json("moving-plate --time-accuracy 1e-3");
        result.Number("u_rms").ShouldBeWithin(3e-3, of: 0.35403);
        result.Number("T_min").Should().BeGreaterThan(-1e-9);
        result.Number("T_max").Should().BeLessThan(1 + 1e-9);
    }
}
