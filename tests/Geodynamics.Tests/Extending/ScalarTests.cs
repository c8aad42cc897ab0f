namespace Geodynamics.Tests;

public class ScalarTests
{
    private static readonly ConvectionModel Layer = new(Mesh.UnitSquare(4))
    {
        Rayleigh = 0,
        InitialTemperature = at => 1 - at.Y,
    };

    // The slowest mode decays at μ², where μ tan μ = 1/C.
    [Theory]
    [InlineData(0.01, 2.41878741)]
    [InlineData(100, 0.00996675539)]
    public void The_mode_of_a_core_has_its_closed_form(double capacity, double rate)
    {
        var core = new ThermalReservoir("core", "bottom", capacity, initialTemperature: 1, heating: 2);
        var state = With(core, Layer).SolveSteady();
        state[core.Temperature].ShouldBeWithin(1e-7, 2);
        var mode = state.LeadingModes()[0];
        mode.GrowthRate.ShouldBeWithin(1e-5, -rate);
        mode[core.Temperature].First.ShouldBeWithin(1e-5, 1);
    }

    [Fact]
    public void A_core_in_SI_units_loses_what_the_mantle_gains_and_resumes_bit_for_bit()
    {
        var capacity = 3e6 * Mantle.Size * Mantle.Size;
        var core = new ThermalReservoir("core", "bottom", capacity, initialTemperature: 2000);
        var model = Mantle.Box() with
        {
            Material = Mantle.Rock with { Expansivity = _ => 1e-6 },
            InitialTemperature = at =>
                1500
                - 500 * at.Y / Mantle.Size
                + 20 * double.CosPi(at.X / Mantle.Size) * double.SinPi(at.Y / Mantle.Size),
            ThermalBoundaries = [core.Condition],
            Scalars = [core.Temperature],
        };
        var (start, steps) = (model.InitialState(), new TimeStepping { EndTime = 3e16 });
        var states = model.Evolve(start, steps).ToList();
        (states[^1].Heat.Content - start.Heat.Content).ShouldBeWithin(
            1e-6,
            capacity * (2000 - states[^1][core.Temperature])
        );

        using var folder = new TemporaryFolder();
        Checkpoint.Write(folder["state.h5"], states[^5]);
        var resumed = model.Evolve(Checkpoint.Read(folder["state.h5"]).Restore(model), steps).Last();
        resumed[core.Temperature].Should().Be(states[^1][core.Temperature]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_plate_has_no_net_force_in_any_state(bool isNonlinear)
    {
        var plate = new RigidPlate("plate", "top", _ => (1, 0), typicalSpeed: 10);
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Rayleigh = 1e4,
            Viscosity = isNonlinear ? state => 1 / (1 + 0.01 * state.StrainRate) : null,
            Boundaries = [plate.Condition, BoundaryCondition.FreeSlip()],
            Scalars = [plate.Speed],
        };
        var start = model.InitialState();
        foreach (var state in model.Evolve(start).Take(25).Prepend(start).Append(model.SolveSteady()))
        {
            var traction = state.Flow.Traction("top").Average(point => Math.Abs(point.Value.X));
            state.Flow.ForceOn("top").X.Should().BeApproximately(0, 1e-5 * traction);
            state[plate.Speed].Should().BePositive();
        }
    }

    [Fact]
    public void A_plate_that_is_pulled_shears_the_fluid_as_in_Couettes_flow()
    {
        var plate = new RigidPlate("plate", "top", _ => (1, 0), typicalSpeed: 1, pull: 3 + Functional.Time);
        var model = new ConvectionModel(Mesh.UnitSquare(2).WithPeriodicSides("left", "right"))
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Viscosity = Rheologies.Constant(2),
            Boundaries = [plate.Condition, BoundaryCondition.NoSlip("bottom")],
            Scalars = [plate.Speed],
        };
        model.SolveSteady()[plate.Speed].ShouldBeWithin(1e-7, 1.5);
        model
            .Evolve(model.InitialState(), new TimeStepping { EndTime = 1 })
            .Last()[plate.Speed]
            .ShouldBeWithin(1e-6, 2);
    }

    [Fact]
    public void Two_scalars_oscillate_and_a_pulse_in_a_rate_is_not_missed()
    {
        var (place, speed) = (new ScalarUnknown("place") { Initial = 1 }, new ScalarUnknown("speed") { Scale = 1 });
        var dose = new ScalarUnknown("dose")
        {
            Scale = 1,
            Rate = Functional.Time.Map(time => Dual.Exp(-1e3 * (time - 4) * (time - 4))),
        };
        var model = Layer with
        {
            Scalars =
            [
                place with
                {
                    Rate = Functional.Of(speed),
                },
                speed with
                {
                    Rate = 0 - Functional.Of(place),
                },
                dose,
            ],
        };
        var end = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 6 }).Last();
        end[place].ShouldBeWithin(5e-3, Math.Cos(6));
        end[dose].ShouldBeWithin(5e-3, Math.Sqrt(Math.PI / 1e3));
    }

    [Fact]
    public void A_constraint_may_act_through_the_heat_equation()
    {
        var heating = new ScalarUnknown("heating")
        {
            Scale = 1,
            Constraint = Functional.Integral(point => point.Temperature - 0.75),
        };
        var model = Layer with { Heating = state => state[heating], Scalars = [heating] };

        // The mean of 1 − y + H y (1 − y)/2 is 1/2 + H/12.
        var steady = model.SolveSteady();
        steady[heating].ShouldBeWithin(1e-7, 3);
        model
            .Evolve(model.StartWith(steady.Temperature), new TimeStepping { EndTime = 0.1 })
            .Last()[heating]
            .ShouldBeWithin(1e-4, 3);
    }

    [Fact]
    public void Bad_scalars_are_refused_by_name()
    {
        var core = new ThermalReservoir("core", "bottom", 1, 1);
        Refuses<ArgumentException>(
            () => (Layer with { Scalars = [core.Temperature] }).InitialState(),
            "*'core' acts through its Condition*"
        );
        Refuses<ArgumentException>(
            () => (Layer with { ThermalBoundaries = [core.Condition] }).InitialState(),
            "*no scalar 'core'*"
        );
        Refuses<ArgumentException>(
            () => (Layer with { Scalars = [new("idle") { Initial = 1 }] }).InitialState(),
            "*'idle' needs a Rate or a Constraint*"
        );
        Refuses<ArgumentException>(
            () => (Layer with { Scalars = [new("tiny") { Rate = 1 }] }).InitialState(),
            "*'tiny'*Scale*"
        );
        Refuses<ArithmeticException>(
            () => (Layer with { Scalars = [new("clock") { Initial = 1, Rate = 1 }] }).SolveSteady(),
            "*Nothing determines*[clock]*"
        );
    }

    private static ConvectionModel With(ThermalReservoir core, ConvectionModel model) =>
        model with
        {
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 0), core.Condition],
            Scalars = [core.Temperature],
        };
}
