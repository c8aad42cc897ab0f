using System.Globalization;

namespace Geodynamics.Tests;

public class PublishedTests
{
    /// <summary>The quick rows of Table 2 of Sime, Houston, Wilson and van Keken, arXiv 2309.07288.</summary>
    public static TheoryData<string> Rows =>
        [
            .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Benchmarks", "paper_table2.csv"))
                .Skip(1)
                .Where(row => row.Split(',')[2] is "8" or "16" or "32"),
        ];

    [Theory]
    [MemberData(nameof(Rows))]
    public void The_papers_table_is_reproduced(string row)
    {
        var name = row.Split(',')[0];
        var numbers = row.Split(',').Skip(1).Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray();
        var state = (
            ConvectionCase.Named(name).CreateModel((int)numbers[1]) with
            {
                Method = new Ripg { Degree = (int)numbers[0], Penalty = PenaltyRule.Pointwise() },
            }
        ).SolveSteady();
        var tolerance =
            name == "BB1a"
                ? 2e-6
                : numbers[1] switch
                {
                    8 => 3e-2,
                    16 => 2e-3,
                    _ => 1e-4,
                };
        foreach (
            var (actual, expected) in new[]
            {
                state.NusseltByGradient,
                state.RootMeanSquareVelocity,
                state.Work,
                state.DissipationOverRayleigh,
            }.Zip(numbers.Skip(2))
        )
            actual.ShouldBeWithin(tolerance, expected);
        state.EnergyImbalance.Should().BeApproximately(numbers[6], tolerance);
    }

    [Theory]
    [InlineData("BB1b", false)]
    [InlineData("BB2a", false)]
    [InlineData("T4", false)]
    [InlineData("T4", true)]
    public void A_graded_mesh_reaches_the_published_values(string name, bool isTaylorHood)
    {
        var benchmark = ConvectionCase.Named(name);
        var state = (
            benchmark.CreateModel(16, 0.7) with
            {
                Method = isTaylorHood ? new TaylorHood { Degree = 3 } : new Ripg { Degree = 4 },
            }
        ).SolveSteady();
        state.Nusselt.ShouldBeWithin(3e-4, benchmark.Nusselt!.Value);
        state.RootMeanSquareVelocity.ShouldBeWithin(3e-4, benchmark.RootMeanSquareVelocity!.Value);
        state.NusseltByGradientAtBottom.ShouldBeWithin(1e-2, benchmark.Nusselt.Value);
    }

    [Theory]
    [InlineData("A1.1")]
    [InlineData("A2.1")]
    public void An_annulus_reaches_the_published_values_and_conserves_heat(string name)
    {
        var benchmark = ConvectionCase.Named(name);
        var state = benchmark.CreateModel(8).SolveSteady();
        state.Nusselt.ShouldBeWithin(1e-2, benchmark.Nusselt!.Value);
        state.RootMeanSquareVelocity.ShouldBeWithin(5e-3, benchmark.RootMeanSquareVelocity!.Value);
        state.NusseltAtBottom.ShouldBeWithin(1e-6, state.Nusselt);
    }

    [Fact]
    public void An_unknown_case_lists_the_known_ones() =>
        Refuses<ArgumentException>(() => ConvectionCase.Named("T9"), "*'T9'*BB1a, BB1b*");
}
