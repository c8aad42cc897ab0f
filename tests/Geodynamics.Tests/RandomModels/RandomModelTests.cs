using System.Globalization;

namespace Geodynamics.Tests;

/// <summary>
/// What must hold for any model, checked on seeded random ones. The variable RANDOM_MODELS sets how many there are.
/// </summary>
public sealed class RandomModelTests : IDisposable
{
    private const int Steps = 6;

    private readonly TemporaryFolder folder = new();

    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.Parse(Environment.GetEnvironmentVariable("RANDOM_MODELS") ?? "30", CultureInfo.InvariantCulture)
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_model_conserves_resumes_and_ignores_its_description(int seed)
    {
        var draw = new RandomModel(seed, new Viewpoint());
        var states = Run(draw, draw.Build().InitialState(), Steps);

        states.SelectMany(Values).Should().OnlyContain(value => double.IsFinite(value), "{0}", draw);
        states.Should().OnlyContain(state => state.FlowResidual <= 1e-6, "{0}", draw);
        CheckMass(draw, states);
        CheckHeat(draw, states);
        CheckRestart(draw, states[seed % (Steps - 1)], states[^1]);
        CheckChosenSteps(draw, states[0]);

        // Tracers enter and are added in no symmetric way, and a mesh is refined in none.
        var hasTracers = states[0].Tracers is not null;
        if (!hasTracers || !draw.Has("open floor"))
            CheckTwin(new RandomModel(seed, Viewpoint.InOtherUnits(new Random(seed))), states[^1]);
        if (
            !draw.Has("axis")
            && !draw.Has("adaptation")
            && !(hasTracers && (draw.Has("open floor") || draw.Has("elasticity")))
        )
            CheckTwin(new RandomModel(seed, new Viewpoint(IsMirrored: true)), states[^1]);
    }

    public void Dispose() => folder.Dispose();

    private static List<ConvectionState> Run(RandomModel draw, ConvectionState start, long steps) =>
        [.. start.Model.Evolve(start, new TimeStepping { FixedStep = draw.Step }).Take((int)steps)];

    private static double[] Values(ConvectionState state) =>
        [
            state.FlowResidual,
            .. state.Temperature.Coefficients,
            .. state.Flow.Unknowns.Coefficients,
            .. state.Mesh.Vertices.Concat(state.Tracers?.Positions ?? []).SelectMany(at => new[] { at.X, at.Y }),
        ];

    /// <summary>The integral over some boundaries of the mass that leaves, times a quantity.</summary>
    private static double Outflow(
        ConvectionState state,
        Func<MeshPoint, double> quantity,
        params string[] boundaries
    ) => state.Mesh.Integrate(boundaries.SelectMany(state.Mesh.BoundaryFacets), degree: 10, facet =>
        {
            var girth = state.Model.IsAxisymmetric ? Math.Tau * facet.Position.X : 1;
            var density = state.Model.Reference.Density!(state.MaterialAt(facet.Here).Depth);
            return girth * density * state.Velocity.Value(facet.Here).Dot(facet.Normal) * quantity(facet.Here);
        });

    private static void CheckMass(RandomModel draw, List<ConvectionState> states)
    {
        var last = states[^1];
        var turnover = draw.Density * last.RootMeanSquareVelocity * last.Integrate(_ => 1) / draw.Height;
        (Outflow(last, _ => 1, "top", "bottom") / turnover).Should().BeApproximately(0, 1e-4, "{0}", draw);
        var isClosed =
            Math.Abs(Outflow(last, point => Math.Sign(last.Velocity.Value(point).Y), "bottom")) < 1e-9 * turnover;
        foreach (var composition in isClosed ? last.Tracers?.Compositions ?? [] : [])
        {
            if (composition is { Rate: null, Rule: null })
                last.Mass(composition).ShouldBeWithin(1e-12, states[0].Mass(composition));
        }

        if (!draw.Has("anelastic"))
            (last.Integrate(_ => 1) / states[0].Integrate(_ => 1)).Should().BeApproximately(1, 1e-6, "{0}", draw);
    }

    /// <summary>A dense layer's own capacity moves with its tracers, which the budget does not know.</summary>
    private static void CheckHeat(RandomModel draw, List<ConvectionState> states)
    {
        if (draw.Has("dense layer"))
            return;

        HeatBudget.Imbalance(states, Budget, limit: 0.02).Should().BeApproximately(0, 0.02, "{0}", draw);

        (double, double) Budget(ConvectionState state)
        {
            var heat = state.Heat;
            double[] powers =
            [
                heat.FromHeating + heat.FromShear + heat.FromCompression + heat.FromPhaseChanges,
                -heat.Outflow("top"),
                -heat.Outflow("bottom"),
                -draw.HeatCapacity * Outflow(state, state.Temperature.Value, "bottom"),
            ];
            return (powers.Sum(), powers.Sum(Math.Abs));
        }
    }

    private static void CheckTwin(RandomModel twin, ConvectionState plain)
    {
        var other = Run(twin, twin.Build().InitialState(), Steps)[^1];
        var speed = other.RootMeanSquareVelocity / twin.View.Speed;
        (speed / plain.RootMeanSquareVelocity).Should().BeApproximately(1, 1e-4, "{0}, seen as {1}", twin, twin.View);
        (other.MeanTemperature / twin.View.Kelvin / plain.MeanTemperature)
            .Should()
            .BeApproximately(1, 1e-6, "{0}, seen as {1}", twin, twin.View);
    }

    /// <summary>Steps that follow the accuracy meet it, and a resumed run chooses the same.</summary>
    private void CheckChosenSteps(RandomModel draw, ConvectionState start)
    {
        var stepping = new TimeStepping { MaximumStep = draw.Step };
        var states = start.Model.Evolve(start, stepping).Take(Steps).ToList();
        states.Should().OnlyContain(state => state.Report!.Error <= stepping.Accuracy, "{0}", draw);

        Checkpoint.Write(folder["chosen.h5"], states[^3]);
        var model = draw.Build();
        var resumed = model.Evolve(Checkpoint.Read(folder["chosen.h5"]).Restore(model), stepping).ElementAt(1);
        Values(resumed).SequenceEqual(Values(states[^1])).Should().BeTrue("{0}", draw);
    }

    private void CheckRestart(RandomModel draw, ConvectionState stop, ConvectionState last)
    {
        Checkpoint.Write(folder["run.h5"], stop);
        var resumed = Run(draw, Checkpoint.Read(folder["run.h5"]).Restore(draw.Build()), last.Step - stop.Step);
        Values(resumed[^1]).SequenceEqual(Values(last)).Should().BeTrue("{0}", draw);
    }
}
