namespace Benchmarks.Tests;

public class CommandLineTests
{
    [Fact]
    public void Flags_without_a_command_print_the_papers_four_cases() =>
        Run("--cells 8")
            .Output.Should()
            .ContainAll("BB1a", "BB2a", "T2", "T4", "published", "relative error", "seconds");

    [Fact]
    public void Flags_override_a_case()
    {
        var result = Json(
            "convection BB1a --cells 16 --rayleigh 100 --thermal-contrast 1e5 --depth-contrast 10 --yield-stress 1"
        );
        result.Number("Nu").ShouldBeWithin(2e-3, 6.651302);
        result
            .AsObject()
            .Select(entry => entry.Key)
            .Should()
            .Contain([
                "case",
                "p",
                "N",
                "dofs",
                "converged",
                "iterations",
                "seconds",
                "Nu_consistent",
                "u_rms",
                "T_mean",
                "W",
                "Phi_over_Ra",
                "Delta",
            ]);
    }

    [Theory]
    [InlineData("convection T9", "known ones")]
    [InlineData("convection --degree 1", "from 2 to 8")]
    [InlineData("convection --cells 100000", "32-bit")]
    [InlineData("convection BB1a --delta 0.2", "δ is too small")]
    [InlineData("stokes", "Required argument")]
    [InlineData("convection --penalty none", "pointwise")]
    [InlineData("transient --resume missing.h5", "missing.h5")]
    public void Bad_input_gives_its_message_and_the_status_1(string line, string message)
    {
        var (status, output, error) = Run(line);
        (status, output).Should().Be((1, ""));
        error.Should().Contain(message).And.NotContain("   at ");
    }

    [Fact]
    public void The_delta_study_finds_the_threshold_below_the_proved_one() =>
        Run("manufactured --delta-study --degree 3 --cells 4")
            .Output.Should()
            .MatchRegex(@"down to delta = (0\.[5-9]|1\.[0-3])");

    [Fact]
    public void A_resumed_run_reports_what_an_unbroken_one_does()
    {
        using var folder = new TemporaryFolder();
        Json("rayleigh-taylor 1b --cells 6 --steps 5", "--checkpoint", folder["a.h5"], "--output", folder.Root);
        Json("rayleigh-taylor --steps 5", "--resume", folder["a.h5"])
            .ToJsonString()
            .Should()
            .Be(Json("rayleigh-taylor 1b --cells 6 --steps 10").ToJsonString());
        Run("transient", "--resume", folder["a.h5"]).Error.Should().Contain("not from 'transient'");
    }

    [MklFact]
    public void MKL_gives_the_managed_answer()
    {
        var managed = Json("convection T4 --cells 16");
        var mkl = Json("convection T4 --cells 16 --solver mkl");
        mkl.Number("Nu").ShouldBeWithin(1e-8, managed.Number("Nu"));
        mkl.Number("u_rms").ShouldBeWithin(1e-8, managed.Number("u_rms"));
    }
}
