namespace Geodynamics.Tests;

// The expected values are central differences of whole solves.
public class AdjointTests
{
    private const int Parameters = 7;

    private static readonly Mesh Square = Mesh.UnitSquare(4);
    private static readonly TransportedField Salt = new("salt");
    private static readonly ScalarUnknown Core = new("core");
    private static readonly ScalarUnknown Plate = new("plate");

    private static readonly Functional Misfit =
        Functional.Integral(point =>
            point[Salt] * point.Velocity.Y + 0.01 * point.DeviatoricStress.XY * point.Position.Y
        )
        + Functional.Of(Core) * Functional.Of(Plate)
        + Functional.Outflow(Salt, "top");

    [Fact]
    public void A_steady_adjoint_passes_through_all_that_a_user_can_add()
    {
        var options = new SteadyOptions { Tolerance = 1e-11 };
        var sensitivity = Model(0, 1).SolveSensitivity(Misfit, options);
        var near = new SteadyOptions { Tolerance = 1e-11, Start = sensitivity.State };
        foreach (var index in Enumerable.Range(0, Parameters - 1))
        {
            var expected = Difference(factor => Misfit.ValueAt(Model(index, factor).SolveSteady(near)));
            sensitivity
                .To(Parameter(index))
                .Should()
                .BeApproximately(expected, 1e-4 * Math.Abs(expected) + 1e-6, $"of parameter {index}");
        }
    }

    [Fact]
    public void So_does_that_of_a_run()
    {
        var steps = new TimeStepping
        {
            FixedStep = 2e-3,
            EndTime = 8e-3,
            Tolerance = 1e-10,
        };
        var gradient = new RunMisfit(Model(0, 1), steps, _ => Misfit).Gradient(
            Enumerable.Range(0, Parameters).Select(Parameter)
        );
        foreach (var (index, slope) in gradient.ByParameter.Index())
        {
            var expected = Difference(factor =>
                new RunMisfit(Model(index, factor), steps, _ => Misfit).ValueAt(gradient.InitialTemperature)
            );
            slope.Should().BeApproximately(expected, 1e-4 * Math.Abs(expected) + 1e-6, $"of parameter {index}");
        }
    }

    [Fact]
    public void A_prescribed_flow_has_an_adjoint_too()
    {
        var age = new TransportedField("age") { Source = _ => 1 };
        var model = new ConvectionModel(Square) { Fields = [age] };
        var speed = new ModelParameter(2, value => model with { PrescribedVelocity = (_, _) => (value, 0) });
        var sensitivity = (model with { PrescribedVelocity = (_, _) => (2, 0) }).SolveSensitivity(
            Functional.Integral(point => point[age])
        );

        // The mean age is 1/(2u).
        sensitivity.To(speed).ShouldBeWithin(1e-5, -1.0 / 8);
    }

    private static ModelParameter Parameter(int index) => new(1, factor => Model(index, factor));

    private static double Difference(Func<double, double> value) => (value(1.001) - value(0.999)) / 0.002;

    private static ConvectionModel Model(int varied, double factor)
    {
        var core = new ThermalReservoir(
            Core.Name,
            "bottom",
            heatCapacity: 0.3,
            initialTemperature: Of(6),
            heating: 2 * Of(0)
        );
        var plate = new RigidPlate(Plate.Name, "top", at => (double.SinPi(at.X), 0), typicalSpeed: 10, pull: 5 * Of(1));
        var salt = Salt with
        {
            Initial = at => Of(6) * at.X * (1 - at.Y),
            Diffusivity = state => Of(2) * (1 + 0.3 * state.Temperature),
            Source = state => state.Temperature * state[Core] - state[Salt] + 0.1 * state.TemperatureGradient.X,
            Boundaries =
            [
                FieldCondition.Value("top", _ => 0),
                core.Temperature.Sets(value => FieldCondition.Flux("bottom", _ => value)),
            ],
        };
        return new ConvectionModel(Square)
        {
            Rayleigh = 1500,
            InitialTemperature = at => 1 - at.Y + 0.1 * double.CosPi(at.X) * double.SinPi(at.Y),
            Viscosity = state => Math.Exp(-0.5 * state[Salt] + 1e-3 * state.StrainRateTensor.XY),
            Layering = new Layering(state => (Of(3) * state.Position.X, 1), _ => 0.5),
            Force = state =>
                new Vector2D(20 * Of(4) * state.GradientOf(Salt).Y, -100 * state[Salt]) - 2 * state.Velocity,
            Heating = state => Of(5) * state[Salt] + 1e-3 * state.DeviatoricStress.XX * state.StrainRateTensor.XX,
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 0), core.Condition],
            Boundaries = [plate.Condition, BoundaryCondition.FreeSlip()],
            Fields = [salt],
            Scalars = [core.Temperature, plate.Speed],
        };

        double Of(int parameter) => parameter == varied ? factor : 1;
    }
}
