using static Geodynamics.Rheologies;

namespace Geodynamics.Tests;

public class RheologyTests
{
    private static readonly Composition Share = new("share", _ => 0.25);

    [Fact]
    public void The_laws_follow_their_formulas()
    {
        // At T = 0.5, depth 0.25 and a strain rate of 4.
        (Rheology Law, double Expected)[] laws =
        [
            (Exponential(100, 16), 0.2),
            (Tosi(100, 16, 2, 0.3), 2 / (5 + 1 / 0.8)),
            (Arrhenius(3, 0.5, 4), Math.Exp(2)),
            (Constant(3).WithPowerLaw(2, 0.25), 0.75),
            (Constant(3).InSeriesWith(Constant(6)), 2),
            (Constant(3).Limited(4, 5), 4),
            (Constant(9).Limited(4, 5), 5),
            (Constant(1).MixedWith(Share, Constant(16)), 1 / (0.75 + 0.25 / 16)),
            (Constant(1).MixedWith(Share, Constant(16), Averaging.Geometric), 2),
            (Constant(1).MixedWith(Share, Constant(16), Averaging.Arithmetic), 4.75),
        ];
        foreach (var (law, expected) in laws)
            law(State()).Value.ShouldBeWithin(1e-13, expected);
        Constant(1).WithYielding(4)(State()).Derivative.ShouldBeWithin(1e-13, -1 / 16.0);
    }

    [Fact]
    public void Bad_parameters_are_refused()
    {
        Refuses<ArgumentException>(() => Exponential(0), "*thermal contrast must be positive*");
        Refuses<ArgumentException>(() => Constant(1).Limited(2, 1), "*limits*");
        Refuses<ArgumentException>(() => State()[new("other", _ => 0)], "*do not carry*'other'*");
        Refuses<ArgumentException>(() => new Scales { Length = -1 }, "*Length*");
    }

    [Fact]
    public void Scales_give_Blankenbachs_Rayleigh_number()
    {
        // The dimensional values of case 1a.
        var scales = new Scales
        {
            Length = 1e6,
            Temperature = 1000,
            Viscosity = 1e23,
            Density = 4000,
            Gravity = 10,
            Expansivity = 2.5e-5,
            Diffusivity = 1e-6,
            HeatCapacity = 1250,
        };
        new[]
        {
            scales.Rayleigh,
            scales.Time,
            scales.Velocity,
            scales.StrainRate,
            scales.Stress,
            scales.HeatFlux,
            scales.Heating,
            scales.CompositionalRayleigh(50),
            scales.ActivationVolume,
        }
            .Should()
            .Equal([1e4, 1e18, 1e-12, 1e-18, 1e5, 5e-3, 1.25e-12, 5e3, 8314.462618 / 4e10], (a, b) =>
                Math.Abs(a / b - 1) < 1e-12
            );
    }

    private static MaterialState State()
    {
        var mesh = Mesh.UnitSquare(1);
        var compositions = Tracers.OnLattice(mesh, 3, 3).Carrying(Share).ToFields();
        var field = Field.Interpolate(FunctionSpace.Continuous(mesh, 1), at => at.X);
        var layer = new Layer(mesh, Gravity.Downward);
        var snapshot = new Snapshot(
            time: 0,
            [FieldName.Temperature, FieldName.Flow],
            _ => field,
            compositions,
            new FlowDomain(layer, degree: 2, density: null, partial: null)
        );
        return new(new MaterialTable(new MaterialLaws(), layer, snapshot), mesh.PointAt((0.5, 0.75)), new(4, 1));
    }
}
