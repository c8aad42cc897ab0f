using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

public class SurfaceTests
{
    private static readonly Material Fluid = new() { Viscosity = Rheologies.Constant(1), Density = _ => 1 };

    [Theory]
    [InlineData("whole")]
    [InlineData("reference")]
    [InlineData("dimensionless")]
    [InlineData("Taylor-Hood")]
    [InlineData("periodic")]
    public void A_wave_decays_at_the_rate_of_linear_theory(string kind)
    {
        var box = Mesh.Rectangle((0, 0), (2, 1), 20, 6).Map(at => (at.X, at.Y * (1 + 1e-4 * double.CosPi(at.X))));
        var whole = Model(kind == "periodic" ? box.WithPeriodicSides("left", "right") : box) with
        {
            Boundaries = [NoSlip("bottom"), FreeSlip()],
        };
        var model = kind switch
        {
            "reference" => whole with { Reference = new ReferenceState { Density = _ => 0.9 } },
            "dimensionless" => whole with
            {
                Material = null,
                Rayleigh = 0,
                ThermalBoundaries = [],
                FreeSurface = new FreeSurface { Rayleigh = 1 },
            },
            "Taylor-Hood" => whole with { Method = new TaylorHood { Degree = 3 } },
            _ => whole,
        };
        var time =
            double.Tau * (Math.Pow(Math.Cosh(Math.PI), 2) + Math.PI * Math.PI) / (Math.Sinh(double.Tau) / 2 - Math.PI);
        var heights = Run(model, time).Surface.Heights;
        ((heights[0] - heights[10]) / 2).ShouldBeWithin(5e-3, of: 1e-4 / Math.E);
    }

    [Theory]
    [InlineData("ring")]
    [InlineData("shell")]
    [InlineData("unstructured")]
    public void A_closed_domain_keeps_its_volume_and_its_tracers_while_a_large_bump_sinks(string shape)
    {
        var mesh = shape switch
        {
            "ring" => Mesh.Annulus(1, 2, 2, 16).Map(Bump, order: 3),
            "shell" => Mesh.SphericalShell(1, 2, Math.PI, 2, 8).Map(Bump, order: 3),
            _ => Mesh.Fitted((0, 0), (2, 1), _ => 0.25).Map(at => (at.X, at.Y * (1 + 0.2 * double.CosPi(at.X)))),
        };
        var model = Model(mesh) with
        {
            Gravity = shape == "unstructured" ? Gravity.Downward : Gravity.Radial(),
            IsAxisymmetric = shape == "shell",
            Tracers = Tracers.InCells(mesh, 4),
        };
        var first = model.InitialState();
        var last = model.Evolve(first, new TimeStepping { FixedStep = 1, EndTime = 12 }).Last();
        last.Integrate(_ => 1).ShouldBeWithin(1e-11, of: first.Integrate(_ => 1));
        last.Surface.Heights.Max(Math.Abs).Should().BeLessThan(first.Surface.Heights.Max(Math.Abs) / 2);
        last.Tracers!.Positions.Should()
            .HaveCount(model.Tracers.Count)
            .And.OnlyContain(at => last.Mesh.Locate(at) != null);

        static Vector2D Bump(Vector2D at) => (1 + 0.1 * (at.Length - 1) * (at.Y * at.Y / at.LengthSquared - 0.5)) * at;
    }

    [Fact]
    public void What_a_surface_cannot_let_in_is_refused()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Rayleigh = 1,
            FreeSurface = new FreeSurface { Rayleigh = 10, Deposition = profile => profile.Heights.Select(_ => 1.0) },
        };
        var cooled = model with { ThermalBoundaries = [ThermalCondition.InflowTemperature("top", _ => 0)] };
        var marked = model with { Tracers = Tracers.InCells(model.Mesh, 4) };
        Refuses<ArgumentException>(() => cooled.InitialState(), "*FreeSurface*InflowTemperature*");
        Refuses<ArgumentException>(() => marked.InitialState(), "*Deposition*KeptBetween*");
    }

    [Fact]
    public void Temperature_and_tracers_follow_the_material_of_a_thinning_layer()
    {
        // In pure shear the height of each particle falls as exp(−t), while half of the mesh's motion is not the
        // material's.
        var mesh = Mesh.UnitSquare(4);
        var model = Model(mesh) with
        {
            Material = Fluid with { Conductivity = _ => 1e-9, HeatCapacity = _ => 1 },
            Boundaries = [NormalVelocity("right", _ => (1, 0)), NormalVelocity("bottom", _ => (0, -0.5)), FreeSlip()],
            InitialTemperature = at => at.Y,
            Tracers = Tracers.InCells(mesh, 4).Following((0.1, 0.9)),
        };
        var last = Run(model, 0.4, step: 0.01);
        last.Surface.Positions.Should().OnlyContain(at => Math.Abs(at.Y - (1.5 * Math.Exp(-0.4) - 0.5)) < 2e-4);
        last.Temperature.Value((0.3, 0.2)).ShouldBeWithin(1e-3, of: 0.7 * Math.Exp(0.4) - 0.5);
        var end = last.Tracers!.Paths[0][^1];
        (end.Position - (0.1 * Math.Exp(0.4), 1.4 * Math.Exp(-0.4) - 0.5)).Length.Should().BeLessThan(2e-4);
        end.Temperature.ShouldBeWithin(1e-3, of: 0.9);
        end.Pressure.ShouldBeWithin(1e-2, of: 0.1 * Math.Exp(-0.4));
    }

    [Fact]
    public void The_drunken_sailor_is_sober_at_ten_times_the_explicit_limit()
    {
        var mesh = Mesh.Rectangle((0, 0), (250 * km, 500 * km), 10, 20)
            .WithRegion("lid", at => at.Y > 400 * km)
            .Map(at =>
                at
                - (
                    0,
                    5
                        * km
                        * double.CosPi(at.X / (250 * km))
                        * Math.Min(at.Y / (400 * km), (500 * km - at.Y) / (100 * km))
                )
            );
        var lid = new Composition("lid", at => at.Y > 400 * km - 5 * km * double.CosPi(at.X / (250 * km)) ? 1 : 0)
        {
            Projection = Projection.BoundedLinear,
        };
        var model = Model(mesh) with
        {
            Material = new Material { Viscosity = Rheologies.Constant(1e20), Density = _ => 3200 }.MixedWith(
                lid,
                new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 3300 },
                Averaging.Geometric
            ),
            Gravity = 9.81 * Gravity.Downward,
            Boundaries = [NoSlip("bottom"), FreeSlip()],
            Tracers = Tracers.AtRandom(mesh, 200_000, seed: 1).Carrying(lid).Following((1, 395 * km)),
        };
        var states = model
            .Evolve(model.InitialState(), new TimeStepping { FixedStep = 40 * kyr, EndTime = 2 * Myr })
            .Select(state => (state.Surface.Heights[0], state.Tracers!.Paths[0][^1]))
            .ToList();

        // Kaus, Mühlhaus and May (2010) have the interface at 122 km.
        (500 * km - states[^1].Item2.Position.Y).ShouldBeWithin(0.03, of: 122 * km);
        states
            .Skip(5)
            .Zip(states.Skip(6), (before, after) => after.Item1 - before.Item1)
            .Should()
            .OnlyContain(change => change < 0);
    }

    [Fact]
    public void A_hill_diffuses_as_its_Fourier_series_says()
    {
        var mesh = Mesh.Rectangle((0, -1), (1, 0), 40, 2).Map(at => at + (0, 0.075 * (1 + at.Y) * double.SinPi(at.X)));
        var model = Rigid(mesh) with { FreeSurface = new FreeSurface { Diffusivity = 0.25 } };
        var surface = Run(model, 0.1, step: 0.002).Surface.Positions;
        surface[0].Y.ShouldBeWithin(3e-3, of: 0.0357596);
        surface[20].Y.ShouldBeWithin(3e-3, of: 0.0594877);
    }

    [Fact]
    public void Sediment_buries_the_old_surface_under_tracers_of_its_own()
    {
        var mesh = Mesh.UnitSquare(6);
        var sediment = new Composition("sediment", _ => 0) { Inflow = (_, _) => 1 };
        var model = Rigid(mesh) with
        {
            FreeSurface = new FreeSurface { Deposition = profile => profile.Positions.Select(_ => 0.3) },
            Tracers = Tracers.InCells(mesh, 36).KeptBetween(16, 81).Carrying(sediment).Following((0.5, 0.99)),
        };
        var last = Run(model, 1, step: 0.05);
        last.Mesh.Area.ShouldBeWithin(1e-10, of: 1.3);
        last[sediment].Integrate().ShouldBeWithin(0.1, of: 0.3);
        last.Tracers!.Paths[0][^1].Position.Y.ShouldBeWithin(1e-3, of: 0.99);
    }

    [Fact]
    public void Topography_drifts_with_a_flow_through_the_box_and_does_not_grow_at_the_inlet()
    {
        var mesh = Mesh.Rectangle((0, 0), (4, 1), 40, 3)
            .Map(at => (at.X, at.Y * (1 + 0.01 * Math.Exp(-Math.Pow(2 * at.X - 2, 2)))));
        var model = Rigid(mesh) with
        {
            Boundaries = [NormalVelocity("left", _ => (1, 0)), NormalVelocity("right", _ => (1, 0)), FreeSlip()],
        };
        var surface = Run(model, 1.5, step: 0.05).Surface.Positions;
        surface.MaxBy(at => at.Y).X.Should().BeApproximately(2.5, 0.11);
        surface[0].Y.Should().BeApproximately(1, 5e-4);
    }

    [Fact]
    public void Erosion_through_the_floor_ends_in_an_error_that_says_where_and_leaves_the_last_state_whole()
    {
        var model = Rigid(Mesh.UnitSquare(3)) with
        {
            FreeSurface = new FreeSurface
            {
                Deposition = profile => profile.Positions.Select(at => at.X < 0.1 ? -1.0 : 0),
            },
        };
        var last = model.InitialState();
        Refuses<ConvergenceException>(
            () =>
                model
                    .Evolve(last, new TimeStepping { FixedStep = 0.3 })
                    .Select(state => last = state)
                    .Take(200)
                    .ToList(),
            "*mesh cannot follow the surface*near (*"
        );
        last.Surface.Positions[0].Y.Should().BeInRange(-0.01, 0.1);
    }

    [Theory]
    [InlineData(1e-5, 1)]
    [InlineData(1e-9, 1)]
    [InlineData(1e-8, 12)]
    public void Far_shorter_steps_give_the_heat_flux_no_spike(double step, int count)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(5))
        {
            Rayleigh = 1e4,
            FreeSurface = new FreeSurface { Rayleigh = 1e5 },
        };
        var start = model.Evolve(model.InitialState(), new TimeStepping { FixedStep = 1e-3 }).ElementAt(2);

        foreach (var state in model.Evolve(start, new TimeStepping { FixedStep = step }).Take(count))
            state.Nusselt.ShouldBeWithin(0.01, state.NusseltByGradient);
    }

    [Fact]
    public void What_a_surface_cannot_go_with_is_refused_by_name()
    {
        var model = Model(Mesh.UnitSquare(2).WithRegion("all", _ => true));
        Refuses<ArgumentException>(
            () => (model with { FlowRegion = "all" }).InitialState(),
            "*FreeSurface*FlowRegion*"
        );
        Refuses<ArgumentException>(
            () => (model with { Adaptation = new MeshAdaptation { MaximumUnknowns = 999 } }).InitialState(),
            "*FreeSurface*Adaptation*"
        );
        Refuses<ArgumentException>(
            () => (model with { LithostaticBoundaries = ["left"] }).InitialState(),
            "*FreeSurface*LithostaticBoundaries*"
        );
        Refuses<ArgumentException>(
            () => (model with { Boundaries = [FreeSlip("top"), NoSlip()] }).InitialState(),
            "*'top' is a FreeSurface*"
        );
        Refuses<ArgumentException>(
            () => (model with { Mesh = model.Mesh.Map(at => at + (at.Y / 2, 0)) }).InitialState(),
            "*must run along gravity*"
        );
        Refuses<InvalidOperationException>(() => model.SolveSteady(), "*no steady solve*");
        Refuses<ArgumentException>(
            () => Run(model with { FreeSurface = new FreeSurface { Deposition = _ => [1] } }, 1),
            "*each of the profile's 3 points*"
        );
    }

    private static ConvectionModel Model(Mesh mesh) =>
        new(mesh)
        {
            Material = Fluid,
            Gravity = Gravity.Downward,
            FreeSurface = new FreeSurface(),
        };

    private static ConvectionModel Rigid(Mesh mesh) =>
        Model(mesh) with
        {
            Material = Fluid with { Viscosity = Rheologies.Constant(1e12) },
        };

    private static ConvectionState Run(ConvectionModel model, double time, double? step = null) =>
        model.Evolve(model.InitialState(), new TimeStepping { EndTime = time, FixedStep = step }).Last();
}
