using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>What must be continuous when a state passes to another model. The expected values are closed forms.</summary>
public sealed class HandoverTests : IDisposable
{
    private static readonly Material Rock = new() { Viscosity = Rheologies.Constant(1e21), Density = _ => 3300 };
    private static readonly Mesh Box = Mesh.Rectangle((0, -100 * km), (100 * km, 0), 4, 4);
    private static readonly Mesh Channel = Box.WithPeriodicSides("left", "right");
    private static readonly Vector2D Followed = (10 * km, -50 * km);
    private static readonly ConvectionModel Sheared = new(Channel)
    {
        Material = Rock,
        Gravity = 10 * Gravity.Downward,
        Boundaries = [NoSlip("bottom"), Sliding("top", _ => (cm / yr, 0))],
        Tracers = Tracers.InCells(Channel, 9).Following(Followed),
    };

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>In simple shear, the middle moves at half the speed of the top.</summary>
    [Theory]
    [InlineData("elasticity")]
    [InlineData("composition")]
    [InlineData("seeding")]
    public void A_path_goes_on_under_new_physics(string change)
    {
        var age = new Composition("age", _ => 0) { Rate = _ => 1 };
        var changed = change switch
        {
            "elasticity" => Sheared with { Material = Rock with { ShearModulus = _ => 30 * GPa } },
            "composition" => Sheared with { Tracers = Sheared.Tracers!.Carrying(age) },
            _ => Sheared with { Tracers = Tracers.InCells(Channel, 4).Following(Followed).Carrying(age) },
        };
        var path = Run(changed, Run(Sheared, Sheared.InitialState(), 8 * Myr), 10 * Myr).Tracers!.Paths.Single();
        path[0].Time.Should().Be(0);
        path[^1].Position.X.ShouldBeWithin(1e-6, of: 60 * km);
    }

    [Fact]
    public void A_restored_run_follows_a_new_tracer_too()
    {
        var more = Sheared with { Tracers = Sheared.Tracers!.Following((20 * km, -25 * km)) };
        var restored = Stored(Run(Sheared, Sheared.InitialState(), 2 * Myr)).Restore(more);
        var paths = Run(more, restored, 4 * Myr).Tracers!.Paths;
        paths[0][^1].Position.X.ShouldBeWithin(1e-6, of: 30 * km);
        paths[1][^1].Position.X.ShouldBeWithin(1e-6, of: 35 * km);
    }

    [Fact]
    public void A_checkpoint_names_elasticity_that_is_switched_on()
    {
        var elastic = Sheared with { Material = Rock with { ShearModulus = _ => 30 * GPa } };
        var restore = () => Stored(Sheared.InitialState()).Restore(elastic);
        restore.Should().Throw<ArgumentException>().WithMessage("*elastic*ShearModulus*");
    }

    /// <summary>A box that is stretched at the rate ε thins as exp(−ε t).</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_surface_keeps_its_height_on_the_moved_mesh(bool isStored)
    {
        var first = new ConvectionModel(Box)
        {
            Material = Rock,
            Gravity = 10 * Gravity.Downward,
            FreeSurface = new FreeSurface(),
            Boundaries = [NormalVelocity("right", _ => (0.5 * cm / yr, 0)), FreeSlip()],
        };
        var state = Run(first, first.InitialState(), 4 * Myr);
        var second = first with { Mesh = state.Mesh };
        var end = Run(second, isStored ? Stored(state).Restore(second) : state, 5 * Myr);
        (end.Surface.Positions.Average(at => at.Y) + 100 * km).ShouldBeWithin(4e-4, of: 100 * km * Math.Exp(-0.25));
    }

    /// <summary>A sine on top of conduction decays, and adds its own slope to the flux.</summary>
    [Fact]
    public void The_heat_flux_of_a_start_does_not_count_the_heat_that_it_is_storing()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Rayleigh = 0,
            InitialTemperature = at => 1 - at.Y + 0.1 * Math.Sin(Math.PI * at.Y),
        };
        model.InitialState().Nusselt.ShouldBeWithin(3e-5, of: 1 + 0.1 * Math.PI);
    }

    [Fact]
    public void A_surface_that_is_set_free_conducts_as_before()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(8)) { Rayleigh = 1e4 };
        var steady = model.SolveSteady();
        var freed = Stored(steady).Restore(model with { FreeSurface = new FreeSurface { Rayleigh = 1e6 } });
        freed.Nusselt.ShouldBeWithin(5e-3, of: steady.Nusselt);
    }

    [Fact]
    public void A_restored_run_without_a_temperature_takes_the_initial_one()
    {
        var warm = Sheared with
        {
            Material = Rock with { Conductivity = _ => 3, HeatCapacity = _ => 1000 },
            InitialTemperature = _ => 800,
            ThermalBoundaries = [],
        };
        var restored = Stored(Run(Sheared, Sheared.InitialState(), Myr)).Restore(warm);
        restored.MeanTemperature.ShouldBeWithin(1e-12, of: 800);
    }

    [Fact]
    public void A_temperature_from_elsewhere_is_refused()
    {
        var far = FunctionSpace.Continuous(Mesh.Rectangle((5, 5), (6, 6), 2, 2), 1);
        var start = () => new ConvectionModel(Mesh.UnitSquare(2)) { Rayleigh = 1 }.StartWith(Field.Zero(far));
        start.Should().Throw<ArgumentException>().WithMessage("*do not overlap*");
    }

    private static ConvectionState Run(ConvectionModel model, ConvectionState start, double end) =>
        model.Evolve(start, new() { EndTime = end }).Last();

    private Checkpoint Stored(ConvectionState state)
    {
        var path = folder["state.h5"];
        Checkpoint.Write(path, state);
        return Checkpoint.Read(path);
    }
}
