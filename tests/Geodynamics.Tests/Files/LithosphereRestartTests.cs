using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

public sealed class LithosphereRestartTests : IDisposable
{
    private static readonly Composition Strain = new("strain", at => at.X < 5e3 ? 1 : 0)
    {
        Rate = tracer => tracer.PlasticStrainRate,
        Projection = Projection.BoundedLinear,
    };
    private static readonly TimeStepping Stepping = new() { FixedStep = 3 * kyr };

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData(0, true, true)]
    [InlineData(1, true, true)]
    [InlineData(4, true, true)]
    [InlineData(4, false, true)]
    [InlineData(4, false, false)]
    [InlineData(4, true, false)]
    public void A_resumed_run_is_the_same_to_the_last_bit(int steps, bool hasSurface, bool isFull)
    {
        var model = Model(hasSurface, isFull);
        var first = model.InitialState();
        ConvectionState[] states = [first, .. model.Evolve(first, Stepping).Take(7)];
        Checkpoint.Write(folder["run.h5"], states[steps]);

        var again = Model(hasSurface, isFull);
        var resumed = again.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(again), Stepping).ElementAt(6 - steps);
        resumed.Flow.Unknowns.Coefficients.ToArray().Should().Equal(states[7].Flow.Unknowns.Coefficients.ToArray());
        resumed.Mesh.Vertices.Should().Equal(states[7].Mesh.Vertices);
        resumed.Tracers!.Values(Strain).Should().Equal(states[7].Tracers!.Values(Strain));
        resumed.Tracers.Paths[0].Should().HaveCount(8).And.Equal(states[7].Tracers!.Paths[0]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_changed_model_goes_on_under_the_stored_surface(bool isOnMovedMesh)
    {
        var model = Model(hasSurface: true, isFull: true);
        var state = model.Evolve(model.InitialState(), Stepping).ElementAt(3);
        Checkpoint.Write(folder["run.h5"], state);
        var checkpoint = Checkpoint.Read(folder["run.h5"]);

        var closed = Model(hasSurface: true, isFull: false, isOnMovedMesh ? checkpoint.Mesh : null) with
        {
            Boundaries = [FreeSlip()],
        };
        var later = closed.Evolve(checkpoint.Restore(closed), Stepping).ElementAt(2);
        later.Mesh.Area.ShouldBeWithin(1e-6, of: state.Mesh.Area);
        later.Step.Should().Be(7);
    }

    [Theory]
    [InlineData("version3.h5")]
    [InlineData("version4.h5")]
    public void A_stored_surface_of_each_format_opens_whole(string file)
    {
        var model = Model(hasSurface: true, isFull: true);
        var state = Checkpoint.Read(Path.Combine(AppContext.BaseDirectory, "Files", file)).Restore(model);
        (state.Step, state.Tracers!.Paths[0].Count).Should().Be((4, 5));

        // The right side has let out its height times its speed.
        state.Mesh.Area.ShouldBeWithin(1e-5, of: 200e6 * Math.Exp(-1e-10 * 12 * kyr / (20 * km)));
        model
            .Evolve(state, Stepping)
            .First()
            .RootMeanSquareVelocity.ShouldBeWithin(0.05, of: state.RootMeanSquareVelocity);
    }

    public void Dispose() => folder.Dispose();

    private static ConvectionModel Model(bool hasSurface, bool isFull, Mesh? mesh = null)
    {
        mesh ??= Mesh.Rectangle((0, -10 * km), (20 * km, 0), 4, 2);
        var friction = new Plasticity
        {
            Cohesion = 20 * MPa,
            FrictionAngle = 15 * Degree,
            Regularisation = 1e21,
            Weakening = new StrainWeakening(Strain, 0, 2) { CohesionLeft = 0.5 },
        };
        BoundaryCondition[] walls = [NormalVelocity("right", _ => (1e-10, 0)), FreeSlip()];
        return new ConvectionModel(mesh)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e23).WithPlasticity(friction),
                ShearModulus = _ => 30 * GPa,
                Density = _ => 2700,
                Conductivity = _ => 3,
                HeatCapacity = _ => 1000,
            },
            Approximation = Approximation.ExtendedBoussinesq,
            Gravity = 10 * Gravity.Downward,
            Boundaries = hasSurface ? walls : [Pressure("top", _ => 0), .. walls],
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 273),
                ThermalCondition.Temperature("bottom", _ => 500),
            ],
            FreeSurface = hasSurface ? new FreeSurface { Diffusivity = 1e-6 } : null,
            UsesFullPressure = isFull,
            Tracers = Tracers
                .AtRandom(mesh, 200, seed: 1)
                .KeptBetween(10, 14)
                .Carrying(Strain)
                .Following((8 * km, -3 * km)),
        };
    }
}
