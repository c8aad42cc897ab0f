using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>A solve's verdict depends on no frame and on no unit, and a failure names its own cause.</summary>
public class ProofTests
{
    private const double Depth = 3e5;

    private static readonly Material Conducting = new()
    {
        Viscosity = Rheologies.Constant(1e21),
        Density = _ => 3300,
        Conductivity = _ => 3,
        HeatCapacity = _ => 1200,
    };

    [Theory]
    [InlineData("start")]
    [InlineData("by residual")]
    [InlineData("step")]
    public void A_power_law_sinks_alike_in_a_moving_frame(string solve)
    {
        Sinking(drift: 20 * cm / yr).ShouldBeWithin(1e-4, Sinking(drift: 0));

        double Sinking(double drift)
        {
            // In the last case the load comes on in the second step, while the rock is rigid.
            var onset = solve == "step" ? 1.5 * yr : -1;
            var model = new ConvectionModel(
                Mesh.Rectangle((0, 0), (Depth, Depth), 4, 4).WithPeriodicSides("left", "right")
            )
            {
                Material = new Material
                {
                    Viscosity = Rheologies.Constant(1e21).WithPowerLaw(4, 1e-15).Limited(0, 1e30),
                    Density = state => 3300 + (state.Time > onset ? 8 * double.CosPi(2 * state.Position.X / Depth) : 0),
                },
                Gravity = 10 * Gravity.Downward,
                Reference = new() { Density = _ => 3300 },
                Boundaries = [Sliding("top", _ => (drift, 0)), Sliding("bottom", _ => (drift, 0))],
                Convergence = solve == "by residual" ? new FlowConvergence() : null,
            };
            var state = model.InitialState();
            state = solve == "step" ? model.Evolve(state, new() { FixedStep = 1 * yr }).ElementAt(1) : state;
            state.FlowResidual.Should().BeLessThan(1e-6);
            return state.Velocity.Value((0.01 * Depth, 0.4 * Depth)).Y;
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2.5)]
    public void A_bad_property_is_reported_as_that_at_once(double fromStep)
    {
        var model = new ConvectionModel(Mesh.Rectangle((0, 0), (Depth, Depth), 2, 2))
        {
            Material = Conducting with { HeatCapacity = state => state.Time >= fromStep * Myr ? -1 : 1200 },
            Gravity = 10 * Gravity.Downward,
            InitialTemperature = at => 1600 - 1000 * at.Y / Depth,
        };
        var times = new List<double>();
        var run = () =>
            times.AddRange(
                model.Evolve(model.InitialState(), new() { FixedStep = 1 * Myr }).Select(state => state.Time)
            );
        run.Should().Throw<InvalidPropertyException>().WithMessage("*heat capacity*");
        times.Should().HaveCount((int)fromStep);
    }

    [Fact]
    public void A_mesh_that_misses_the_axis_by_rounding_is_refused() =>
        Refuses<ArgumentException>(
            () =>
                new StokesProblem(Mesh.Rectangle((1e-6, 0), (1, 1), 4, 4))
                {
                    IsAxisymmetric = true,
                    Boundaries = [FreeSlip()],
                }.Solve(),
            "*misses the axis*"
        );

    [Fact]
    public void A_moving_mesh_is_analysed_once_and_keeps_its_factors()
    {
        var counter = new CountingSolver();
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Rayleigh = 1e4,
            FreeSurface = new() { Rayleigh = 1e6 },
            Solver = counter,
        };
        using var steps = model.Evolve(model.InitialState(), new() { FixedStep = 1e-4 }).GetEnumerator();
        steps.MoveNext();
        var (analyses, factorisations) = (counter.Analyses, counter.Factorisations);
        for (var step = 0; step < 20; step++)
            steps.MoveNext();

        counter.Analyses.Should().Be(analyses);
        (counter.Factorisations - factorisations).Should().BeLessThan(20, "two equations would need forty");
    }

    /// <summary>Under strong stable stratification plain iteration swings, and conduction, with Nu = 1, is the answer.</summary>
    [Fact]
    public void Continuation_in_pseudo_time_finds_what_iteration_misses() =>
        new ConvectionModel(Mesh.UnitSquare(6)) { Rayleigh = -1e6 }
            .SolveSteady()
            .Nusselt.ShouldBeWithin(1e-7, 1);

    /// <summary>Between rigid walls, conduction is unstable above Ra = 1708, and a weak shear changes that little.</summary>
    [Fact]
    public void Conduction_between_sliding_walls_is_tested_for_its_stability() =>
        new ConvectionModel(Mesh.Rectangle((0, 0), (2, 1), 10, 5).WithPeriodicSides("left", "right"))
        {
            Rayleigh = 5e3,
            InitialTemperature = at => 1 - at.Y,
            Boundaries = [Sliding("top", _ => (5, 0)), Sliding("bottom", _ => (-5, 0))],
        }
            .SolveSteady()
            .Nusselt.Should()
            .BeGreaterThan(1.5);

    /// <summary>A layer with an even upflow of Péclet number 10 has Nu = 10.0005 without rolls, and is unstable.</summary>
    [Fact]
    public void Level_isotherms_in_a_throughflow_are_tested_for_their_stability() =>
        new ConvectionModel(Mesh.UnitSquare(8))
        {
            Rayleigh = 1e4,
            InitialTemperature = at => 1 - at.Y,
            Boundaries = [NormalVelocity("top", _ => (0, 10)), NormalVelocity("bottom", _ => (0, 10)), FreeSlip()],
        }
            .SolveSteady()
            .Nusselt.Should()
            .BeGreaterThan(10.5);

    /// <summary>Newton's matrix leads away from this solution, which does not depend on the frame.</summary>
    [Fact]
    public void An_iteration_that_strays_from_its_solution_finds_back()
    {
        Array
            .ConvertAll([2e-9, 1e-8, 1.92e-8, 6.75e-8, 7.68e-8, 9.72e-8, 1e-7], Dissipation)
            .Should()
            .AllSatisfy(each => each.ShouldBeWithin(1e-5, Dissipation(0)));

        static double Dissipation(double drift) =>
            new ConvectionModel(Mesh.Rectangle((0, -1e5), (2e5, 0), 4, 8).WithPeriodicSides("left", "right"))
            {
                Material = new Material
                {
                    Viscosity = Rheologies.Constant(1e22).WithPowerLaw(4, 1e-16).Limited(1e18, 1e25),
                    Density = state => 3300 + 10 * double.CosPi(state.Position.X / 1e5),
                },
                Gravity = 10 * Gravity.Downward,
                Boundaries = [Sliding("top", _ => (drift, 0)), Sliding("bottom", _ => (drift, 0))],
                UsesFullPressure = true,
            }
                .InitialState()
                .Flow.Dissipation;
    }

    /// <summary>What enters at the bottom leaves at the top, whatever the flow.</summary>
    [Fact]
    public void A_conserved_flux_has_no_slope()
    {
        var found = Heated(3e4).SolveSensitivity(Functional.HeatOutflow("top"));
        (3e4 * found.To(new ModelParameter(3e4, Heated))).Should().BeApproximately(0, 1e-6);

        static ConvectionModel Heated(double rayleigh) =>
            new(Mesh.UnitSquare(5))
            {
                Rayleigh = rayleigh,
                ThermalBoundaries =
                [
                    ThermalCondition.Temperature("top", _ => 0),
                    ThermalCondition.HeatFlux("bottom", _ => 1),
                ],
            };
    }

    [Fact]
    public void A_functional_that_bends_sharply_has_the_slope_of_a_difference()
    {
        var misfit = Functional.Topography(densityContrast: 1, (_, height) => height * height);
        var tight = new SteadyOptions { Tolerance = 1e-11 };
        var difference =
            (misfit.ValueAt(Driven(15.01).SolveSteady(tight)) - misfit.ValueAt(Driven(14.99).SolveSteady(tight)))
            / 0.02;
        Driven(15).SolveSensitivity(misfit).To(new ModelParameter(15, Driven)).ShouldBeWithin(1e-4, difference);

        static ConvectionModel Driven(double speed) =>
            new(Mesh.UnitSquare(8))
            {
                Rayleigh = 2e3,
                Boundaries = [Sliding("top", at => (speed * double.SinPi(at.X), 0)), FreeSlip()],
            };
    }

    private sealed class CountingSolver : LinearSolver
    {
        public int Analyses { get; private set; }

        public int Factorisations { get; private set; }

        public override Factorisation Analyse(SparsityPattern pattern)
        {
            Analyses++;
            return new Factors(Managed.Analyse(pattern), this);
        }

        private sealed class Factors(Factorisation inner, CountingSolver counter) : Factorisation(inner.Pattern)
        {
            protected override void FactoriseCore(SparseMatrix matrix)
            {
                counter.Factorisations++;
                inner.Factorise(matrix);
            }

            protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution) =>
                inner.Solve(rightHandSide).CopyTo(solution);
        }
    }
}
