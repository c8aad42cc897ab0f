using static Geodynamics.Units;

namespace Geodynamics.Tests;

/// <summary>Each entry of the manual's table of features that combine.</summary>
public sealed class CombinationTests : IDisposable
{
    private static readonly TimeStepping Stepping = new() { FixedStep = 2 * Myr };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string, string> Entries(string verdict)
    {
        var rows = File.ReadLines("Model/combinations.md")
            .Where(line => line.StartsWith("| ", StringComparison.Ordinal) && char.IsDigit(line[2]))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..])
            .ToList();
        var names = rows.ConvertAll(cells => cells[0].Split(". ")[1]);
        var entries = new TheoryData<string, string>();
        foreach (var (row, cells) in rows.Index())
        {
            foreach (var column in Enumerable.Range(0, row).Where(column => cells[column + 1] == verdict))
                entries.Add(names[column], names[row]);
        }
        return entries;
    }

    [Fact]
    public void Every_pair_has_an_entry() =>
        (Entries("yes").Count + Entries("**no**").Count)
            .Should()
            .Be(Features.Names.Count * (Features.Names.Count - 1) / 2);

    [Theory]
    [MemberData(nameof(Entries), "**no**")]
    public void A_pair_that_does_not_combine_is_refused_by_name(string first, string second)
    {
        var refusal = Record.Exception(() => Check(first, second));
        (refusal is ArgumentException or NotSupportedException or InvalidOperationException)
            .Should()
            .BeTrue($"{refusal}");
        refusal
            .Message.Should()
            .MatchRegex($"(?i){Features.Names[first]}")
            .And.MatchRegex($"(?i){Features.Names[second]}");
    }

    [Theory]
    [MemberData(nameof(Entries), "yes")]
    public void A_pair_that_combines_conserves_what_it_should(string first, string second) => Check(first, second);

    public void Dispose() => folder.Dispose();

    private static void CheckDerivative(ConvectionModel model)
    {
        const double Nudge = 1e-3;
        var loss = Functional.HeatOutflow("top");
        ConvectionModel Stiffer(double factor) =>
            model with
            {
                Material = model.Material! with { Viscosity = s => factor * model.Material.Viscosity!(s) },
            };
        double LossAt(double factor) => loss.ValueAt(Stiffer(factor).SolveSteady());

        var derivative = model.SolveSensitivity(loss).To(new ModelParameter(1, Stiffer));
        var difference = (LossAt(1 + Nudge) - LossAt(1 - Nudge)) / (2 * Nudge);
        (derivative / difference).Should().BeApproximately(1, 1e-3);
    }

    /// <summary>The heat that the layer gains in a second, by its sources and through its boundaries.</summary>
    private static double Power(ConvectionState state)
    {
        var heat = state.Heat;
        var made = heat.FromHeating + heat.FromShear + heat.FromCompression + heat.FromPhaseChanges;
        var carried =
            Features.HeatCapacity * MassOutflow(state, (flux, point) => flux * state.Temperature.Value(point));
        return made - carried - heat.Outflow("top") - heat.Outflow("bottom");
    }

    /// <summary>An integral over the fixed boundaries, of a function of the flux of mass.</summary>
    private static double MassOutflow(ConvectionState state, Func<double, MeshPoint, double> integrand)
    {
        var model = state.Model;
        var walls = state.Mesh.BoundaryNames.Where(name => name != "top").SelectMany(state.Mesh.BoundaryFacets);
        return state.Mesh.Integrate(walls.Where(facet => state.Mesh.Facets[facet].IsBoundary), degree: 8, facet =>
        {
            var density = model.Reference.Density!(state.MaterialAt(facet.Here).Depth);
            var flux = density * state.Velocity.Value(facet.Here).Dot(facet.Normal);
            return integrand(flux, facet.Here) * (model.IsAxisymmetric ? Math.Tau * facet.Position.X : 1);
        });
    }

    private static void CheckMass(ConvectionState state)
    {
        var girth = state.Integrate(_ => 1) / Features.Width;
        var circulation = Features.Density * state.RootMeanSquareVelocity * girth;
        circulation.Should().BePositive();
        (MassOutflow(state, (flux, _) => flux) / circulation).Should().BeApproximately(0, 1e-5);
    }

    private static List<ConvectionState> UntilACellIsCrossed(ConvectionModel model)
    {
        var states = new List<ConvectionState>();
        var distance = 0.0;
        foreach (var state in model.Evolve(model.InitialState(), Stepping).Take(200))
        {
            states.Add(state);
            distance += state.RootMeanSquareVelocity * Stepping.FixedStep!.Value;
            if (distance >= Features.CellSize && states.Count >= 5)
                break;
        }

        distance.Should().BeGreaterThanOrEqualTo(Features.CellSize);
        return states;
    }

    private void Check(string first, string second)
    {
        var model = Features.CreateModel([first, second]);
        if (second == "Derivatives")
        {
            CheckDerivative(model);
        }
        else if (second == "Steady solve")
        {
            var state = model.SolveSteady();
            CheckMass(state);
            (Power(state) / state.Heat.Outflow("top")).Should().BeApproximately(0, 1e-2);
        }
        else
        {
            CheckRun(model);
        }
    }

    private void CheckRun(ConvectionModel model)
    {
        var states = UntilACellIsCrossed(model);
        var last = states[^1];
        CheckMass(last);
        var imbalance = HeatBudget.Imbalance(states, state => (Power(state), state.Heat.Outflow("top")), limit: 1e-2);
        imbalance.Should().BeApproximately(0, 1e-2);
        if (model is { Tracers: { } tracers })
            last.Tracers!.Count.Should().Be(tracers.Count);

        Checkpoint.Write(folder["run.h5"], states[^4]);
        var resumed = model.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(model), Stepping).ElementAt(2);
        resumed.Temperature.Coefficients.ToArray().Should().Equal(last.Temperature.Coefficients.ToArray());
        resumed.Flow.Unknowns.Coefficients.ToArray().Should().Equal(last.Flow.Unknowns.Coefficients.ToArray());
    }
}
