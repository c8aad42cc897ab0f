using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

public class PlasticityTests
{
    private static readonly Plasticity Friction = new() { Cohesion = 20 * MPa, FrictionAngle = 30 * Degree };

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(1, true, false)]
    [InlineData(-1, true, false)]
    [InlineData(1, true, true)]
    public void A_layer_yields_at_Coulombs_stress(int stretching, bool isFull, bool hasReference)
    {
        var model = Layer(Friction with { Regularisation = 1e22 }, stretching) with
        {
            UsesFullPressure = isFull,
            Reference = new ReferenceState { Density = hasReference ? _ => 2500 : null },
        };
        var state = model.InitialState();

        // The vertical stress is the weight above, and the full pressure differs from that by the deviator.
        var strength = 20e6 * Math.Cos(Math.PI / 6) + 2700 * 10 * 4e3 / 2 + 2 * 1e22 * 1e-15;
        var point = state.Mesh.PointAt((7 * km, -4 * km));
        state
            .Flow.DeviatoricStress(point)
            .XX.ShouldBeWithin(5e-3, of: stretching * strength / (isFull ? 1 + stretching / 2.0 : 1));
        state.FlowResidual.Should().BeLessThan(1e-6);
    }

    [Fact]
    public void Strain_weakens_cohesion_and_friction()
    {
        var strain = new Composition("strain", _ => 1);
        var weakened = Friction with
        {
            Weakening = new StrainWeakening(strain, 0.5, 1.5) { CohesionLeft = 0.5, FrictionLeft = 0 },
        };
        var model = Layer(weakened, stretching: 1);
        var state = (model with { Tracers = Tracers.InCells(model.Mesh, 1).Carrying(strain) }).InitialState();
        var (sin, cos) = Math.SinCos(Math.PI / 12);
        state
            .Flow.DeviatoricStress(state.Mesh.PointAt((7 * km, -4 * km)))
            .XX.ShouldBeWithin(1e-6, of: 15e6 * cos + 108e6 * sin);
    }

    [Fact]
    public void In_a_closed_box_a_law_sees_the_pressure_from_zero_at_the_top()
    {
        var state = (Layer(Friction, 1) with { Boundaries = [FreeSlip()], UsesFullPressure = true }).InitialState();
        state.MaterialAt(state.Mesh.PointAt((7 * km, -4 * km))).Pressure.ShouldBeWithin(1e-9, of: 108e6);
    }

    [Fact]
    public void A_steady_state_can_read_the_full_pressure()
    {
        // A law that reads it to no effect must leave Blankenbach's result alone.
        var model = ConvectionCase.Named("BB1a").CreateModel(8, 0.5) with
        {
            Viscosity = s => 1 + 1e-12 * s.Pressure,
            UsesFullPressure = true,
        };
        model.SolveSteady().Nusselt.ShouldBeWithin(1e-3, of: 4.884409);
    }

    [Fact]
    public void An_iteration_that_falls_short_names_its_residual_unless_that_is_accepted()
    {
        var rough = Layer(Friction, 1) with
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e24).WithPlasticity(Friction),
                Density = _ => 2700,
            },
            Boundaries =
            [
                NormalVelocity("right", _ => (1e-11, 0)),
                Pressure("top", _ => 0),
                NoSlip("bottom"),
                FreeSlip(),
            ],
            UsesFullPressure = true,
            Convergence = new FlowConvergence { Residual = 1e-12, MaximumIterations = 30 },
        };
        Refuses<ConvergenceException>(
            () => rough.InitialState(),
            "*in 30 steps*AcceptedResidual*last step changed the *relative residual of*"
        );
        var accepted = rough with { Convergence = rough.Convergence with { AcceptedResidual = 0.5 } };
        accepted.InitialState().FlowResidual.Should().BeInRange(1e-12, 0.5);
    }

    [Fact]
    public void Degrees_in_place_of_radians_are_refused() =>
        Refuses<ArgumentOutOfRangeException>(() => Friction with { FrictionAngle = 30 }, "*FrictionAngle*not 30*");

    private static ConvectionModel Layer(Plasticity plasticity, int stretching) =>
        new(Mesh.Rectangle((0, -10 * km), (10 * km, 0), 4, 4))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e27).WithPlasticity(plasticity),
                Density = _ => 2700,
            },
            Gravity = 10 * Gravity.Downward,
            Boundaries = [NormalVelocity("right", _ => (stretching * 1e-11, 0)), Pressure("top", _ => 0), FreeSlip()],
        };
}
