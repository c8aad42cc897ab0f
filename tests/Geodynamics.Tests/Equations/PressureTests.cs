using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>The weight of a column, which has a closed form at rest.</summary>
public class PressureTests
{
    private const double Gravitation = 10;

    /// <summary>The top lies at 3 km times the cosine, so its mean is at y = 0.</summary>
    private static readonly Mesh Hilly = Mesh.Rectangle((0, -90 * km), (180 * km, 0), 12, 6)
        .Map(at => (at.X, at.Y + (1 + at.Y / (90 * km)) * 3 * km * double.CosPi(at.X / (180 * km))));

    private static readonly ConvectionModel Rock = new(Hilly)
    {
        Material = new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 2800 },
        Gravity = Gravitation * Gravity.Downward,
    };

    [Theory]
    [InlineData(0)]
    [InlineData(2800)]
    [InlineData(3300)]
    public void The_full_pressure_has_the_mean_zero_on_the_top_whatever_the_reference(double reference)
    {
        var model = Rock with
        {
            UsesFullPressure = true,
            Reference = new() { Density = reference > 0 ? _ => reference : null },
        };
        At(model, (70 * km, -20 * km)).Pressure.ShouldBeWithin(1e-6, 2800 * Gravitation * 20 * km);
    }

    [Fact]
    public void A_layered_reference_weighs_what_its_layers_do()
    {
        var model = Rock with
        {
            Mesh = Mesh.Rectangle((0, -700 * km), (100 * km, 0), 1, 20),
            Material = new Material { Viscosity = Rheologies.Constant(1e21) },
            Reference = new() { Density = depth => depth < 35 * km ? 2800 : 3300 },
            UsesFullPressure = true,
        };
        At(model, (50 * km, -500 * km)).Pressure.ShouldBeWithin(1e-8, Gravitation * (2800 * 35 + 3300 * 465) * km);
    }

    /// <summary>(P/m)′ = −ρ α T g/m with m = ρ = exp(z/4) gives P = −α T g z ρ.</summary>
    [Fact]
    public void The_datum_of_an_anelastic_pressure_is_a_multiple_of_its_weight()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Material = new Material
            {
                Viscosity = _ => 1,
                Expansivity = _ => 0.2,
                Conductivity = _ => 1,
                HeatCapacity = _ => 1,
            },
            Gravity = Gravity.Downward,
            Approximation = Approximation.Anelastic,
            Reference = new() { Density = depth => Math.Exp(depth / 4) },
            InitialTemperature = _ => 1,
            UsesFullPressure = true,
            Method = new Ripg { Degree = 5 },
        };
        At(model, (0.3, 0.2)).Pressure.ShouldBeWithin(1e-5, 4 * (Math.Exp(0.2) - 1) - 0.2 * 0.8 * Math.Exp(0.2));
    }

    [Fact]
    public void An_open_side_bears_its_own_column_whatever_the_reference()
    {
        var whole = Rock with
        {
            Boundaries = [Pressure("top", _ => 0), NoSlip("bottom")],
            LithostaticBoundaries = ["left", "right"],
        };
        var split = whole with
        {
            Reference = new() { Density = _ => 3000 },
            Boundaries = [Pressure("top", at => 3000 * Gravitation * (at.Y - 3 * km)), NoSlip("bottom")],
        };
        split.InitialState().Flow.Outflow("right").ShouldBeWithin(1e-6, whole.InitialState().Flow.Outflow("right"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_Rayleigh_number_of_a_surface_is_a_density_that_has_weight(bool isFull)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(3))
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            FreeSurface = new() { Rayleigh = 400 },
            UsesFullPressure = isFull,
        };
        At(model, (0.5, 0.25)).Pressure.ShouldBeWithin(1e-8, 300);
    }

    private static MaterialState At(ConvectionModel model, Vector2D position)
    {
        var state = model.InitialState();
        return state.MaterialAt(state.Mesh.PointAt(position));
    }
}
