namespace Geodynamics.Tests;

public class ForceTests
{
    private static readonly ConvectionModel Box = new(Mesh.UnitSquare(6))
    {
        Rayleigh = 0,
        ThermalBoundaries = [],
        Method = new Ripg { Degree = 4 },
    };

    // The force (0, cos πx sin πy) drives one roll, against the stiffness 2π² of the fluid and any drag.
    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(500)]
    [InlineData(1e5)]
    public void A_force_may_read_the_velocity(double drag)
    {
        var model = Box with { Force = state => Roll(state.Position) * new Vector2D(0, 1) - drag * state.Velocity };
        var start = model.InitialState();
        start.RootMeanSquareVelocity.ShouldBeWithin(1e-4, SpeedOfRoll(2 * Math.PI * Math.PI + drag));
        model
            .Evolve(start, new TimeStepping { FixedStep = 1 })
            .First()
            .RootMeanSquareVelocity.ShouldBeWithin(1e-4, SpeedOfRoll(2 * Math.PI * Math.PI + drag));
    }

    [Fact]
    public void Gravity_may_change_in_time_or_vanish()
    {
        var material = new Material { Viscosity = Rheologies.Constant(1), Density = state => 2 - Roll(state.Position) };
        var model = new ConvectionModel(Box.Mesh)
        {
            Method = Box.Method,
            Material = material,
            Gravity = Gravity.Downward.InTime((gravity, time) => (1 + time) * gravity),
        };
        var end = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 2 }).Last();
        end.RootMeanSquareVelocity.ShouldBeWithin(1e-4, 3 * SpeedOfRoll(2 * Math.PI * Math.PI));
        end.MaterialAt(end.Mesh.PointAt((0.5, 0))).LithostaticPressure.ShouldBeWithin(1e-3, 3 * 2);
        (model with { Gravity = 0 * Gravity.Downward }).InitialState().RootMeanSquareVelocity.Should().Be(0);
    }

    // The roll stretches level layers and shears those at 45°, so it feels one viscosity alone.
    [Theory]
    [InlineData(0, 1e-3, 1)]
    [InlineData(1, 1e-2, 1e-2)]
    [InlineData(1, 10, 10)]
    public void Layers_have_one_viscosity_for_shear_and_another_for_stretching(double slope, double ratio, double felt)
    {
        var state = (
            Box with
            {
                Force = state => (0, Roll(state.Position)),
                Layering = new Layering(_ => (slope, 1), _ => ratio),
            }
        ).InitialState();
        state.RootMeanSquareVelocity.ShouldBeWithin(1e-3, SpeedOfRoll(2 * Math.PI * Math.PI * felt));
        var work = state.Integrate(point => Roll(point.Position) * state.Velocity.Value(point).Y);
        state.Flow.Dissipation.ShouldBeWithin(5e-3, work);
        Functional
            .Integral(point => point.DeviatoricStress.Contract(point.StrainRateTensor))
            .ValueAt(state)
            .ShouldBeWithin(1e-5, state.Flow.Dissipation);
    }

    [Fact]
    public void Layers_that_vary_wildly_leave_the_matrix_definite()
    {
        var random = new Random(3);
        foreach (var degree in new[] { 2, 3, 4, 2, 3, 4 })
        {
            var (wave, ratio) = (200 * random.NextDouble(), Math.Pow(10, 8 * random.NextDouble() - 4));
            var layering = new Layering(
                state => (Math.Cos(wave * state.Position.X), Math.Sin(wave * state.Position.Y) + 1e-3),
                _ => ratio
            );
            var state = (
                Box with
                {
                    Method = new Ripg { Degree = degree },
                    Force = state => (0, Roll(state.Position)),
                    Layering = layering,
                }
            ).InitialState();
            state.Integrate(point => Roll(point.Position) * state.Velocity.Value(point).Y).Should().BePositive();
        }
    }

    [Fact]
    public void Simple_shear_turns_a_director_as_it_does_a_material_plane()
    {
        var director = TensorComposition.Director("layers", _ => (1, 0));
        var mesh = Mesh.UnitSquare(2).WithPeriodicSides("left", "right");
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Boundaries = [BoundaryCondition.NoSlip("bottom"), BoundaryCondition.Velocity("top", _ => (1, 0))],
            Tracers = Tracers.InCells(mesh, 16).Carrying([.. director.Components]),
            Layering = new Layering(state => state.Director(director), _ => 0.1),
        };
        var end = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 2 }).Last();

        // The normal is along (1, −γ), and the shear stress is s cos² 2θ + sin² 2θ for its angle θ.
        var angle = 2 * Math.Atan(2);
        end.Flow.ForceOn("top")
            .X.ShouldBeWithin(5e-3, -(0.1 * Math.Pow(Math.Cos(angle), 2) + Math.Pow(Math.Sin(angle), 2)));
    }

    private static double Roll(Vector2D at) => double.CosPi(at.X) * double.SinPi(at.Y);

    private static double SpeedOfRoll(double stiffness) => 1 / (2 * stiffness) / Math.Sqrt(2);
}
