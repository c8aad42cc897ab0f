using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Geodynamics.Tests;

public class RunMisfitTests
{
    private static readonly ConvectionModel Square = new(Mesh.UnitSquare(4)) { Rayleigh = 1e4 };
    private static readonly Field Start = Square.InitialState().Temperature;
    private static readonly Functional Warmth = Functional.Integral(at => at.Temperature * at.Temperature * at.Point.X);

    private static readonly Dictionary<string, Func<double, ConvectionModel>> Models = new()
    {
        ["yielding"] = p => Square with { Viscosity = Rheologies.Exponential(10).WithYielding(300 * p) },
        ["changing boundaries, upwinding"] = p =>
            Square with
            {
                StreamlineStabilisation = true,
                Boundaries =
                [
                    BoundaryCondition.InTime(time =>
                        BoundaryCondition.Velocity("top", at => (2e4 * p * time * double.SinPi(at.X), 0))
                    ),
                    BoundaryCondition.FreeSlip(),
                ],
                ThermalBoundaries =
                [
                    ThermalCondition.InTime(time => ThermalCondition.Temperature("bottom", _ => 1 + 20 * p * time)),
                    ThermalCondition.Temperature("top", _ => 0),
                ],
            },
        ["annulus that may turn"] = p => new ConvectionModel(Mesh.Annulus(0.6, 1.6, 2, 16))
        {
            Rayleigh = 1e4,
            Viscosity = Rheologies.Exponential(10 * p),
        },
        ["compressible"] = p => new ConvectionModel(Square.Mesh)
        {
            Material = new Material
            {
                Viscosity = s => 1e-4 * Math.Exp(-s.Temperature),
                Expansivity = _ => 0.5,
                Conductivity = s => p + s.Temperature / 2,
                HeatCapacity = s => 1 + s.Temperature / 3,
            },
            Gravity = Gravity.Downward,
            Approximation = Approximation.TruncatedAnelastic,
            Reference = new ReferenceState { Density = depth => 1 + depth / 2 },
            ThermalBoundaries = Square.ThermalBoundaries,
        },
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_gradients_pass_the_Taylor_test(string name)
    {
        var start = name.StartsWith("annulus", StringComparison.Ordinal)
            ? Models[name](1).InitialState().Temperature
            : Start;
        var random = new Random(2);
        var direction = new Field(start.Space, [.. start.Space.DofPositions.Select(_ => random.NextDouble())]);

        // Longer steps do not resolve the yielding run, whose misfit then has kinks close by.
        var length = name == "yielding" ? 2e-4 : 1e-3;
        var misfit = Misfit(1);

        var gradient = misfit.GradientAt(start, [new ModelParameter(1, Models[name])]);

        gradient.Value.Should().BeApproximately(misfit.ValueAt(start), 1e-12);
        Verify
            .TaylorTest(
                step => misfit.ValueAt(start.Plus(step, direction)),
                gradient.ByInitialTemperature.Along(direction),
                5e-4
            )
            .Should()
            .BeGreaterThan(1.95);
        Verify
            .TaylorTest(step => Misfit(1 + step).ValueAt(start), gradient.ByParameter[0], 0.01)
            .Should()
            .BeGreaterThan(1.95);

        // The end time is no multiple of the step, so the last steps are shorter.
        RunMisfit Misfit(double parameter) =>
            new(
                Models[name](parameter),
                new()
                {
                    FixedStep = length,
                    EndTime = 5.5 * length,
                    Tolerance = 1e-11,
                },
                state =>
                    state.Step % 3 == 0
                        ? Warmth + 0.01 * Functional.Nusselt + 1e-3 * Functional.At((0.3, 0.9), at => at.Velocity.X)
                        : null
            );
    }

    [Fact]
    public void Repeating_steps_to_save_memory_changes_nothing()
    {
        var stepping = new TimeStepping { FixedStep = 2e-4, EndTime = 0.012 };
        var visits = new List<long>();
        RunGradient With(int states) => new RunMisfit(Models["yielding"](1), stepping, state =>
            {
                visits.Add(state.Step);
                return Warmth;
            }) { StoredStates = states }.GradientAt(Start);

        With(16)
            .ByInitialTemperature.ByCoefficient.ToArray()
            .Should()
            .Equal(With(400).ByInitialTemperature.ByCoefficient.ToArray());
        visits.Take(61).Should().Equal(Enumerable.Range(0, 61).Reverse().Select(step => (long)step));
    }

    [Fact]
    public void A_minimisation_recovers_the_start_within_its_bounds()
    {
        var stepping = new TimeStepping
        {
            FixedStep = 1e-3,
            EndTime = 3e-3,
            Tolerance = 1e-9,
        };
        var observed = Square.Evolve(Square.InitialState(), stepping).Last().Temperature;
        var distance = Functional.Integral(at => Math.Pow(at.Temperature - observed.Value(at.Point), 2));
        var misfit = new RunMisfit(Square, stepping, state => state.Time == stepping.EndTime ? distance : null);

        var estimates = misfit
            .Minimise(Field.Interpolate(Start.Space, point => 1.1 - 1.2 * point.Y), lowest: 0, highest: 1)
            .Take(40)
            .ToList();

        estimates.Select(estimate => estimate.Value).Should().BeInDescendingOrder();
        estimates
            .Should()
            .OnlyContain(estimate =>
                estimate.InitialTemperature.Minimum >= 0 && estimate.InitialTemperature.Maximum <= 1
            );
        estimates[^1].InitialTemperature.Value((0.1, 0.5)).Should().BeApproximately(Start.Value((0.1, 0.5)), 0.01);
    }

    [Fact]
    public void MathNet_fits_a_parameter_with_the_gradient()
    {
        var stepping = new TimeStepping
        {
            FixedStep = 1e-3,
            EndTime = 3e-3,
            Tolerance = 1e-9,
        };
        var observed = Square.Evolve(Square.InitialState(), stepping).Last().RootMeanSquareVelocity;
        var distance = (Functional.RootMeanSquareVelocity - observed).Map(difference => difference * difference);
        ConvectionModel Model(double power) => Square with { Rayleigh = Math.Pow(10, power) };
        var objective = ObjectiveFunction.Gradient(powers =>
        {
            var misfit = new RunMisfit(Model(powers[0]), stepping, state => state.Step == 3 ? distance : null);
            var found = misfit.GradientAt(Start, [new ModelParameter(powers[0], Model)]);
            return (found.Value, CreateVector.DenseOfEnumerable(found.ByParameter));
        });

        var best = new BfgsBMinimizer(1e-4, 1e-8, 1e-12).FindMinimum(
            objective,
            CreateVector.Dense([3.0]),
            CreateVector.Dense([4.3]),
            CreateVector.Dense([3.7])
        );

        best.MinimizingPoint[0].Should().BeApproximately(4, 1e-4);
    }

    [Fact]
    public void Steps_that_follow_the_flow_are_refused() =>
        FluentActions
            .Invoking(() => new RunMisfit(Square, new() { EndTime = 1 }, _ => Warmth))
            .Should()
            .Throw<NotSupportedException>()
            .WithMessage("*FixedStep*");
}
