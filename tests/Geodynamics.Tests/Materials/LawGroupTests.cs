using static Geodynamics.Rheologies;

namespace Geodynamics.Tests;

/// <summary>Our laws take four points at once. Behind a lambda they take one, and must give the same flow.</summary>
public class LawGroupTests
{
    private static readonly Composition Share = new("share", at => Math.Clamp(3 * at.X - 1, 0, 1))
    {
        Projection = Projection.BoundedLinear,
    };

    private static readonly Rheology Creeping = Creep.Of(prefactor: 1, exponent: 2, activationEnergy: 9, 1e-3);

    private static readonly Dictionary<string, Rheology> Laws = new()
    {
        ["Tosi"] = Tosi(100, 3, yieldStress: 5),
        ["Arrhenius"] = Arrhenius(3, 0.5, 1).WithPowerLaw(2).Limited(0.1, 5),
        ["plastic"] = Creeping.InSeriesWith(Constant(4)).WithPlasticity(new() { Cohesion = 2, Regularisation = 0.1 }),
        ["own limit"] = Exponential(10).WithYieldLimit((_, state) => 0.1 + 1 / state.StrainRate),
        ["harmonic"] = Exponential(10).MixedWith(Share, state => 3 + state.Position.Y),
        ["geometric"] = Constant(2).MixedWith(Share, Creeping.Limited(0.1, 9), Averaging.Geometric),
    };

    public static TheoryData<string> Names => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_law_gives_the_same_flow_in_groups_as_point_by_point(string name)
    {
        foreach (var degree in new[] { 2, 3, 4 })
            Speed(Laws[name], degree).ShouldBeWithin(1e-7, Speed(state => Laws[name](state), degree));
    }

    [Fact]
    public void A_law_is_not_called_where_it_has_no_share()
    {
        var strict = Constant(1)
            .MixedWith(Share, state => state[Share] > 0 ? 2 : throw new InvalidOperationException());
        Speed(strict, degree: 3).ShouldBeWithin(1e-10, Speed(Constant(1).MixedWith(Share, Constant(2)), degree: 3));
    }

    private static double Speed(Rheology law, int degree)
    {
        var mesh = Mesh.UnitSquare(4);
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 100,
            Viscosity = law,
            Method = new Ripg { Degree = degree },
            InitialTemperature = at => 1 + 0.2 * double.CosPi(at.X) * double.SinPi(at.Y),
            ThermalBoundaries = [],
            Tracers = Tracers.InCells(mesh, 9).Carrying(Share),
        };
        return model.InitialState().RootMeanSquareVelocity;
    }
}
