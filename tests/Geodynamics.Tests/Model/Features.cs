using static Geodynamics.Units;

namespace Geodynamics.Tests;

/// <summary>A gently convecting layer in SI units, with any of the features of the manual's table.</summary>
internal static class Features
{
    public const double Width = 1e6,
        CellSize = Width / 10,
        Density = 3300,
        HeatCapacity = 1250;

    private const double Height = 5e5;

    /// <summary>Each feature, and what a refusal may call it.</summary>
    public static Dictionary<string, string> Names { get; } =
        new()
        {
            ["Axisymmetry"] = "axisymmetr",
            ["Compressibility"] = "compressib",
            ["Phase changes"] = "phase",
            ["Tracers"] = "tracers",
            ["Full pressure"] = "full pressure",
            ["Elasticity"] = "elastic|ShearModulus",
            ["Free surface"] = "free ?surface",
            ["Adaptation"] = "adaptation",
            ["Flow region"] = "FlowRegion",
            ["Lithostatic side"] = "lithostatic",
            ["Periodic sides"] = "periodic",
            ["Taylor–Hood"] = "Taylor.?Hood",
            ["Bounded temperature"] = "BoundedTemperature",
            ["Own fields and forces"] = "field",
            ["Scalars"] = "scalar",
            ["Layers"] = "layer",
            ["Steady solve"] = "steady",
            ["Derivatives"] = "derivative",
        };

    public static ConvectionModel CreateModel(string[] features)
    {
        var mesh = Mesh.Rectangle((0, 0), (Width, Height), columns: 10, rows: 5)
            .WithRegion("mantle", at => at.Y < 0.8 * Height);
        var isPeriodic = features.Contains("Periodic sides");
        var model = new ConvectionModel(isPeriodic ? mesh.WithPeriodicSides("left", "right") : mesh)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1.5e22),
                Expansivity = _ => 3e-5,
                Conductivity = _ => 4,
                HeatCapacity = _ => HeatCapacity,
                Heating = _ => 5e-9,
            },
            Gravity = 10 * Gravity.Downward,
            Reference = new ReferenceState
            {
                Density = _ => Density,
                Temperature = depth => 1000 + 1000 * depth / Height,
            },
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 1000),
                ThermalCondition.Temperature("bottom", _ => 2000),
            ],
            InitialTemperature = at =>
                2000 - 1000 * at.Y / Height + 50 * double.CosPi(2 * at.X / Width) * double.SinPi(at.Y / Height),
        };
        return features.Aggregate(model, (partial, feature) => With(partial, feature, isPeriodic));
    }

    private static ConvectionModel With(ConvectionModel model, string feature, bool isPeriodic) =>
        feature switch
        {
            "Axisymmetry" => model with { IsAxisymmetric = true },
            "Compressibility" => model with
            {
                Approximation = Approximation.Anelastic,
                Reference = model.Reference with { Density = depth => Density * Math.Exp(0.1 * depth / Height) },
            },
            "Phase changes" => model with
            {
                PhaseChanges =
                [
                    new PhaseChange
                    {
                        Depth = 250 * km,
                        Width = 100 * km,
                        Temperature = 1500,
                        ClapeyronSlope = 1 * MPa,
                        DensityJump = 50,
                    },
                ],
            },
            "Tracers" => WithDenseLayer(model),
            "Full pressure" => model with
            {
                UsesFullPressure = true,
                Material = model.Material! with
                {
                    Viscosity = model.Material.Viscosity!.WithPlasticity(
                        new Plasticity
                        {
                            Cohesion = 1 * MPa,
                            FrictionAngle = 0.1 * Degree,
                            Regularisation = 1e22,
                        }
                    ),
                },
            },
            "Elasticity" => model with { Material = model.Material! with { ShearModulus = _ => 100 * GPa } },
            "Free surface" => model with { FreeSurface = new FreeSurface() },
            "Adaptation" => model with
            {
                Adaptation = new MeshAdaptation
                {
                    MaximumUnknowns = 800,
                    Levels = 1,
                    Interval = 3,
                },
            },
            "Flow region" => model with { FlowRegion = "mantle" },
            "Lithostatic side" => model with { LithostaticBoundaries = [isPeriodic ? "bottom" : "right"] },
            "Taylor–Hood" => model with { Method = new TaylorHood() },
            "Bounded temperature" => model with { BoundedTemperature = true },
            "Own fields and forces" => WithSalt(model),
            "Scalars" => WithCore(model),
            "Layers" => model with { Layering = new Layering(s => (s.Position.Y / Height, 1), _ => 0.5) },
            _ => model,
        };

    private static ConvectionModel WithSalt(ConvectionModel model)
    {
        var salt = new TransportedField("salt")
        {
            Initial = at => at.Y / Height,
            Diffusivity = _ => 3e-6,
            Boundaries = [FieldCondition.Value("top", _ => 1), FieldCondition.Value("bottom", _ => 0)],
        };
        return model with { Fields = [salt], Force = s => (0, -100 * s[salt]) };
    }

    /// <summary>Its own heating holds it near 2000 K, in any geometry.</summary>
    private static ConvectionModel WithCore(ConvectionModel model)
    {
        var heating = Functional.Along("bottom", s => 0.02 + 1e-3 * (2000 - s.Temperature));
        var core = new ThermalReservoir("core", "bottom", heatCapacity: 1e18, initialTemperature: 2000, heating);
        return model with
        {
            ThermalBoundaries = [model.ThermalBoundaries[0], core.Condition],
            Scalars = [core.Temperature],
        };
    }

    private static ConvectionModel WithDenseLayer(ConvectionModel model)
    {
        var dense = new Composition("dense", at => at.Y < 0.2 * Height ? 1 : 0);
        return model with
        {
            Tracers = Tracers.InCells(model.Mesh, perCell: 16).Carrying(dense),
            Material = model.Material!.MixedWith(dense, new Material { Viscosity = Rheologies.Constant(3e22) }),
        };
    }
}
