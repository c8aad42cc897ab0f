namespace Geodynamics.Tests;

/// <summary>Gradients from the adjoint, against central differences of whole solves.</summary>
public class SensitivityTests
{
    private static readonly ConvectionModel Square = new(Mesh.UnitSquare(6, grading: 0.5)) { Rayleigh = 1e4 };
    private static readonly SteadyOptions Tight = new() { Tolerance = 1e-11 };

    private static readonly Dictionary<string, Func<double, ConvectionModel>> Models = new()
    {
        ["yielding"] = p =>
            Square with
            {
                Rayleigh = 100,
                Viscosity = Rheologies.Tosi(1e5, 10, p),
                Method = new Ripg { Penalty = PenaltyRule.Pointwise() },
            },
        ["bound penalty"] = p => Square with { Viscosity = Rheologies.Exponential(100 * p) },
        ["classical penalty, no slip"] = p =>
            Square with
            {
                Viscosity = Rheologies.Exponential(10 * p),
                Boundaries = [BoundaryCondition.NoSlip()],
                Method = new Ripg { Penalty = PenaltyRule.Classical(5) },
            },
        ["cell means"] = p =>
            Square with
            {
                Viscosity = Rheologies.Exponential(30).WithYielding(500 * p),
                ViscosityAveraging = Averaging.Harmonic,
            },
        ["Taylor-Hood"] = p =>
            Square with
            {
                Viscosity = Rheologies.Exponential(30).WithYielding(500 * p),
                Method = new TaylorHood(),
            },
        ["upwinding"] = p =>
            Square with
            {
                Rayleigh = 3e5 * p,
                StreamlineStabilisation = true,
                Heating = s => 2 * s.Temperature,
            },
        ["moving lid"] = p =>
            Square with
            {
                Viscosity = Rheologies.Exponential(10),
                Boundaries =
                [
                    BoundaryCondition.Velocity("top", at => (40 * p * double.SinPi(at.X), 0)),
                    BoundaryCondition.FreeSlip(),
                ],
                ThermalBoundaries =
                [
                    ThermalCondition.Temperature("bottom", _ => p),
                    ThermalCondition.HeatTransfer("top", _ => 20 * p, _ => 0),
                    ThermalCondition.Temperature("left", at => p * (1 - at.Y)),
                ],
            },
        ["compressible"] = p => Compressible(p),
        ["truncated, averaged"] = p =>
            Compressible(p) with
            {
                Approximation = Approximation.TruncatedAnelastic,
                ViscosityAveraging = Averaging.Geometric,
            },
        ["axisymmetric phases"] = p =>
            Compressible(1) with
            {
                IsAxisymmetric = true,
                PhaseChanges =
                [
                    new PhaseChange
                    {
                        Depth = 0.5,
                        Width = 0.2,
                        Temperature = 0.6,
                        ClapeyronSlope = -0.1 * p,
                        DensityJump = 0.2,
                        ViscosityRatio = 3,
                    },
                ],
            },
        ["pressure in the laws"] = p =>
            Compressible(1) with
            {
                Material = Compressible(1).Material! with
                {
                    Viscosity = s => 5e-5 * Math.Exp(p * s.LithostaticPressure - 2 * s.Temperature),
                    Density = s => 1 + 0.5 * s.LithostaticPressure,
                },
            },
        ["open floor"] = p =>
            Mantle.Box() with
            {
                Material = Mantle.Rock with
                {
                    Expansivity = _ => 3e-7 * p,
                    Viscosity = s => 1e22 * Math.Exp(-s.Temperature / 500),
                },
                Reference = new ReferenceState { Density = _ => 3000 },
                Boundaries =
                [
                    BoundaryCondition.Velocity("top", at => (1e-11 * at.X / Mantle.Size, 0)),
                    BoundaryCondition.FreeSlip(),
                ],
                LithostaticBoundaries = ["bottom", "right"],
                ThermalBoundaries =
                [
                    ThermalCondition.Temperature("top", _ => 300),
                    ThermalCondition.InflowTemperature("bottom", _ => 1300),
                ],
            },
        ["partial flow"] = p => new ConvectionModel(Mesh.UnitSquare(8).WithRegion("mantle", at => at.Y < 0.75))
        {
            Rayleigh = 3e4,
            Viscosity = Rheologies.Exponential(10).WithYielding(1000 * p),
            FlowRegion = "mantle",
            PrescribedVelocity = (point, _) => (10 * p * double.SinPi(point.X), 0),
        },
        ["annulus"] = p => new ConvectionModel(Mesh.Annulus(1.22, 2.22, 3, 24))
        {
            Rayleigh = 3e3,
            Viscosity = Rheologies.Exponential(3 * p),
        },
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Gradients_match_central_differences(string name)
    {
        const double Step = 1e-4;
        var model = Models[name];
        var state = model(1).SolveSteady(Tight);
        var near = new SteadyOptions { Tolerance = Tight.Tolerance, Start = state };
        var (below, above) = (model(1 - Step).SolveSteady(near), model(1 + Step).SolveSteady(near));
        var length = Math.Sqrt(state.Model.Mesh.Area);
        Functional[] functionals =
        [
            Functional.Nusselt,
            Functional.RootMeanSquareVelocity,
            Functional.Topography(1, (at, height) => height * height * (3 + at.X / length), state.Model.Bottom),
            Functional.Along(state.Model.Top, at => at.Velocity.LengthSquared * at.TemperatureGradient.Length),
        ];

        foreach (var (index, functional) in functionals.Index())
        {
            var expected = (functional.ValueAt(above) - functional.ValueAt(below)) / (2 * Step);
            var sensitivity = state.SensitivityOf(functional);
            sensitivity
                .To(new ModelParameter(1, model))
                .Should()
                .BeApproximately(
                    expected,
                    5e-6 * (Math.Abs(expected) + 0.1 * Math.Abs(sensitivity.Value)),
                    "of functional {0}",
                    index
                );
        }
    }

    [Theory]
    [InlineData("yielding")]
    [InlineData("compressible")]
    public void The_Taylor_remainder_is_of_second_order(string name)
    {
        var slope = Models[name](1).SolveSensitivity(Functional.Nusselt, Tight).To(new ModelParameter(1, Models[name]));

        Verify
            .TaylorTest(step => Models[name](1 + step).SolveSteady(Tight).Nusselt, slope, step: 0.01)
            .Should()
            .BeGreaterThan(1.95);
    }

    [Fact]
    public void A_gradient_by_a_field_of_viscosity_and_conductivity_passes_the_Taylor_test()
    {
        var layer = Compressible(1);
        var space = FunctionSpace.Discontinuous(layer.Mesh, 1);
        var random = new Random(3);
        var direction = new Field(space, [.. space.DofPositions.Select(_ => random.NextDouble())]);
        var zero = Field.Zero(space);

        var gradient = Model(zero).SolveSensitivity(Functional.Nusselt, Tight).To(zero, Model);

        Verify
            .TaylorTest(
                step => Model(step * direction).SolveSteady(Tight).Nusselt,
                gradient.Along(direction),
                step: 0.02
            )
            .Should()
            .BeGreaterThan(1.95);

        ConvectionModel Model(Field field) =>
            layer with
            {
                Material = layer.Material! with
                {
                    Viscosity = s => Math.Exp(field.Value(s.Point)) * layer.Material.Viscosity!(s),
                    Conductivity = s => 1 + field.Value(s.Point) * s.Temperature,
                },
            };
    }

    [Fact]
    public void The_kernel_of_topography_by_density_has_its_closed_form()
    {
        // A load cos(kx) at the height y of a free-slip layer pulls its top down by this share of isostasy.
        static double Response(double y) =>
            (Math.Sinh(Math.PI * y) * (1 + Math.PI / Math.Tanh(Math.PI)) - Math.PI * y * Math.Cosh(Math.PI * y))
            / Math.Sinh(Math.PI);
        var mesh = Mesh.UnitSquare(8);
        var density = Field.Interpolate(FunctionSpace.Continuous(mesh, 3), _ => 1);
        ConvectionModel Model(Field field) =>
            new(mesh)
            {
                Material = new Material { Viscosity = Rheologies.Constant(7), Density = s => field.Value(s.Point) },
                Gravity = Gravity.Downward,
                Method = new Ripg { Degree = 6 },
            };

        var kernel = Model(density)
            .SolveSensitivity(Functional.Topography(1, (at, height) => height * double.CosPi(at.X)))
            .To(density, Model)
            .Kernel;

        foreach (var y in (double[])[0.2, 0.5, 0.8])
            kernel.Value((0.3, y)).Should().BeApproximately(-Response(y) * double.CosPi(0.3), 5e-3);
    }

    [Fact]
    public void What_cannot_be_right_is_refused_by_name()
    {
        var sensitivity = Square.SolveSensitivity(Functional.Nusselt);
        var field = Field.Interpolate(FunctionSpace.Continuous(Square.Mesh, 1), _ => 1);

        Refuses<InvalidOperationException>(
            () => Square.InitialState().SensitivityOf(Functional.Nusselt),
            "*not converged*"
        );
        Refuses<InvalidOperationException>(
            () => Square.SolveSensitivity(Functional.Nusselt, new() { Tolerance = 0.01 }),
            "*not converged*"
        );
        Refuses<NotSupportedException>(
            () => (Square with { Tracers = Tracers.OnLattice(Square.Mesh, 9, 9) }).InitialState().LeadingModes(),
            "*tracers*"
        );
        Refuses<NotSupportedException>(
            () =>
                sensitivity.To(
                    new ModelParameter(1, width => Square with { Mesh = Square.Mesh.Map(at => (width * at.X, at.Y)) })
                ),
            "*change of mesh*"
        );
        Refuses<ArgumentException>(
            () => sensitivity.To(new ModelParameter(2e4, rayleigh => Square with { Rayleigh = rayleigh })),
            "*not the one that was solved*"
        );
        Refuses<InvalidOperationException>(
            () => sensitivity.To(new ModelParameter(0, heating => Square with { Heating = _ => heating })),
            "*Scale*"
        );
        Refuses<ArgumentException>(
            () => sensitivity.To(field, other => Square with { Heating = s => other.Gradient(s.Point).X }),
            "*reads more than its value*"
        );
        Refuses<ArithmeticException>(() => Square.SolveSensitivity(Functional.Nusselt / 0), "*functional is*");
    }

    private static void Refuses<T>(Func<object> work, string message)
        where T : Exception => work.Should().Throw<T>().WithMessage(message);

    private static ConvectionModel Compressible(double factor) =>
        new(Square.Mesh)
        {
            Material = new Material
            {
                Viscosity = s => 1e-4 * Math.Exp(-2 * s.Temperature) / (1 + 0.002 * s.StrainRate),
                Expansivity = s => 0.5 * factor * (1 + 0.1 * s.Temperature),
                Conductivity = s => 1 + 0.3 * factor * s.Temperature,
                HeatCapacity = s => 1 + 0.2 * s.Temperature,
            },
            Gravity = Gravity.Downward,
            Approximation = Approximation.Anelastic,
            Reference = new ReferenceState
            {
                Density = depth => Math.Exp(0.5 * depth),
                Temperature = depth => 0.1 * Math.Exp(0.5 * depth),
            },
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 0.1),
                ThermalCondition.Temperature("bottom", _ => 1.1),
            ],
        };
}
