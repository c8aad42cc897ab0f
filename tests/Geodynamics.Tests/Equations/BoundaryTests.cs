using static Geodynamics.Units;

namespace Geodynamics.Tests;

public class BoundaryTests
{
    [Theory]
    [InlineData(3e-6)]
    [InlineData(1e9)]
    public void Heat_transfer_adds_its_resistance(double coefficient)
    {
        var state = (
            Mantle.Box() with
            {
                ThermalBoundaries =
                [
                    ThermalCondition.HeatTransfer("top", _ => coefficient, _ => 300),
                    ThermalCondition.Temperature("bottom", _ => 1300),
                ],
            }
        ).SolveSteady();
        state.Heat.Outflow("top").ShouldBeWithin(1e-7, 1000 / (1 / coefficient + Mantle.Size / 3) * Mantle.Size);
    }

    [Fact]
    public void A_temperature_and_a_flux_that_rise_in_time_are_followed()
    {
        // The exact solution is linear in time and cubic in y, so the scheme has no error.
        const double Rate = 1e-15;
        var model = Mantle.Box() with
        {
            InitialTemperature = at => Exact(at, 0),
            ThermalBoundaries =
            [
                ThermalCondition.InTime(time => ThermalCondition.Temperature("bottom", at => Exact(at, time))),
                ThermalCondition.InTime(time => ThermalCondition.HeatFlux("top", _ => 3 * Rate * time / Mantle.Size)),
            ],
        };
        var state = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 5 * Gyr, Tolerance = 1e-9 }).Last();
        state.Temperature.Value((1 * km, -200 * km)).ShouldBeWithin(1e-7, Exact((0, -200 * km), 5 * Gyr));

        static double Exact(Vector2D at, double time) =>
            300 + Rate * (time * (2 + at.Y / 1e6) + at.Y * at.Y * (1 + at.Y / 6e6) / 1e-6);
    }

    [Fact]
    public void An_inflow_temperature_moves_to_the_other_side_when_the_flow_turns()
    {
        var speed = new LookupTable([(0, 1), (40, 1), (41, -1), (100, -1)]).Scaled(Myr, 5 * cm / yr);
        var model = Mantle.Box(6) with
        {
            Boundaries =
            [
                BoundaryCondition.InTime(time => BoundaryCondition.NormalVelocity("left", _ => (speed.At(time), 0))),
                BoundaryCondition.TangentialVelocity("right", _ => default),
                BoundaryCondition.FreeSlip(),
            ],
            Reference = new ReferenceState { Density = _ => 3000 },
            ThermalBoundaries =
            [
                ThermalCondition.InflowTemperature("left", _ => 1000),
                ThermalCondition.InflowTemperature("right", _ => 2000),
            ],
            InitialTemperature = _ => 1500,
            StreamlineStabilisation = true,
        };
        var before = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 39 * Myr }).Last();
        var after = model.Evolve(before, new TimeStepping { EndTime = 90 * Myr }).Last();
        before.Temperature.Value((999 * km, -500 * km)).ShouldBeWithin(2e-3, 1000);
        after.Temperature.Value((1 * km, -500 * km)).ShouldBeWithin(2e-3, 2000);
        after.Velocity.Value((500 * km, -500 * km)).X.ShouldBeWithin(1e-6, -5 * cm / yr);
        Refuses<ArgumentOutOfRangeException>(() => model.Evolve(after).Last(), "*outside the table*");
    }

    [Fact]
    public void An_inflow_temperature_holds_as_a_fixed_one_does_in_a_slow_flow()
    {
        var solution = new HeatProblem(Mesh.UnitSquare(6))
        {
            Velocity = VectorField.Curl(
                Field.Interpolate(FunctionSpace.Continuous(Mesh.UnitSquare(6), 1), point => 2 * point.Y)
            ),
        };
        var heat = (
            solution with
            {
                Mesh = solution.Velocity!.Mesh,
                Boundaries =
                [
                    ThermalCondition.InflowTemperature("left", _ => 0),
                    ThermalCondition.InflowTemperature("right", _ => 9),
                ],
                Heating = _ => 2,
            }
        ).Solve();
        heat.Temperature.Value((1, 0.5)).ShouldBeWithin(1e-4, 1 - (1 - Math.Exp(-2)) / 2);
        heat.Outflow("left").ShouldBeWithin(1e-4, 1 - Math.Exp(-2));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_open_side_under_its_lithostatic_load_lets_nothing_out(bool hasReference)
    {
        var model = Mantle.Box() with
        {
            Material = Mantle.Rock with { Density = s => s.Depth < 250 * km ? 2700 : 3300, Expansivity = _ => 3e-8 },
            Reference = new ReferenceState { Density = hasReference ? _ => 3000 : null },
            LithostaticBoundaries = ["right"],
            InitialTemperature = at => 300 - at.Y / km,
        };
        var state = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 10 * Myr }).Last();
        state.RootMeanSquareVelocity.Should().BeLessThan(1e-6 * cm / yr);
        state
            .Flow.Pressure.Value((500 * km, -125 * km))
            .ShouldBeWithin(1e-3, (hasReference ? -300 : 2700) * 10 * 125 * km);
    }

    [Fact]
    public void An_open_floor_lets_a_dense_column_sink_beside_a_light_one()
    {
        var model = new ConvectionModel(Mesh.Rectangle((0, -Mantle.Size), (Mantle.Size, 0), 6, 6))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e21),
                Density = s => 3000 + 10 * double.CosPi(s.Position.X / Mantle.Size),
            },
            Gravity = 10 * Gravity.Downward,
            LithostaticBoundaries = ["bottom"],
        };
        var uniform = model with
        {
            LithostaticBoundaries = [],
            Boundaries = [BoundaryCondition.Pressure("bottom", _ => 3e4 * Mantle.Size), BoundaryCondition.FreeSlip()],
        };
        model.SolveSteady().RootMeanSquareVelocity.ShouldBeWithin(1e-6, uniform.SolveSteady().RootMeanSquareVelocity);
    }

    [Fact]
    public void An_open_sector_with_a_light_crust_stays_at_rest()
    {
        var state = new ConvectionModel(Mesh.AnnularSector(5371 * km, 6371 * km, 0.3, 8, 12))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e21),
                Density = s => s.Depth < 125 * km ? 2700 : 3300,
            },
            Gravity = 10 * Gravity.Radial(),
            LithostaticBoundaries = ["start", "end", "inner"],
            Boundaries = [BoundaryCondition.NoSlip("outer")],
        }.SolveSteady();
        state.RootMeanSquareVelocity.Should().BeLessThan(1e-4 * cm / yr);
    }

    [Fact]
    public void A_plate_drags_the_region_below_it_which_is_heated_by_shear()
    {
        var box = Mantle.Box();
        var model = box with
        {
            Mesh = box
                .Mesh.WithPeriodicSides("left", "right")
                .WithRegion("mantle", at => at.Y < -500 * km)
                .WithRegion("plate", at => at.Y > -500 * km),
            Material = Mantle.Rock.Except(new Material { Viscosity = Rheologies.Constant(1e30) }, "plate"),
            Approximation = Approximation.ExtendedBoussinesq,
            FlowRegion = "mantle",
            PrescribedVelocity = (_, time) => (1e-9 * (1 + time / (10 * Myr)), 0),
            Boundaries = [BoundaryCondition.NoSlip("bottom", "top")],
        };
        var steady = model.SolveSteady();
        steady.Velocity.Value((300 * km, -750 * km)).X.ShouldBeWithin(1e-7, 0.5e-9);
        steady.RootMeanSquareVelocity.ShouldBeWithin(1e-7, 1e-9 * Math.Sqrt(2.0 / 3));
        steady.SurfaceVelocity().Should().OnlyContain(point => Math.Abs(point.Velocity.X - 1e-9) < 1e-20);
        (steady.Heat.Outflow("top") + steady.Heat.Outflow("bottom")).ShouldBeWithin(1e-6, 1e21 * 1e-18 * 2);

        var carrying = model with { Tracers = Tracers.At(model.Mesh, [(0, -100 * km), (0, -750 * km)]) };
        var moved = carrying.Evolve(steady, new TimeStepping { EndTime = 10 * Myr }).Last().Tracers!.Positions;
        moved[0].X.ShouldBeWithin(1e-3, 1.5e-9 * 10 * Myr);
        moved[1].X.ShouldBeWithin(1e-3, 0.75e-9 * 10 * Myr);
    }
}
