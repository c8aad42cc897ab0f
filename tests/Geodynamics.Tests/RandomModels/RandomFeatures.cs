namespace Geodynamics.Tests;

/// <summary>One way to vary a <see cref="RandomModel"/>, with the names of those that it cannot be combined with.</summary>
internal sealed record RandomFeature(
    string Name,
    Func<ConvectionModel, RandomModel, ConvectionModel> AddTo,
    params string[] Excludes
)
{
    public bool CombinesWith(RandomFeature other) => !Excludes.Contains(other.Name) && !other.Excludes.Contains(Name);
}

/// <summary>What random models are drawn from. A new feature of the library gets an entry here.</summary>
internal static class RandomFeatures
{
    /// <summary>The mesh comes first, then the laws, and then what mixes them.</summary>
    public static RandomFeature[] All { get; } =
    [
        new("periodic", (model, _) => model with { Mesh = model.Mesh.WithPeriodicSides("left", "right") }, "axis"),
        new("axis", (model, _) => model with { IsAxisymmetric = true }),
        new("degree 4", (model, _) => model with { Method = new Ripg { Degree = 4 } }),
        new("Taylor–Hood", (model, _) => model with { Method = new TaylorHood() }, "axis", "anelastic", "degree 4"),
        new("anelastic", Anelastic),
        new("work", (model, _) => model with { Approximation = Approximation.ExtendedBoussinesq }, "anelastic"),
        new("phase change", PhaseChange),
        new("power law", (model, draw) =>
            WithLaw(model, law =>
                law.WithPowerLaw(3, 3e-17 / draw.View.Second).Limited(draw.Viscosity / 30, 30 * draw.Viscosity)
            )
        ),
        new(
            "series",
            (model, draw) =>
                WithLaw(model, law =>
                    law.SharingStressWith(Rheologies.Constant(draw.Viscosity).WithPowerLaw(3, 3e-16 / draw.View.Second))
                ),
            "power law"
        ),
        new("own yielding", OwnYielding),
        new("friction", Friction, "own yielding"),
        new("elasticity", (model, draw) =>
            model with
            {
                Material = model.Material! with { ShearModulus = _ => 3e9 * draw.View.Pascal },
            }
        ),
        new("averaging", (model, _) => model with { ViscosityAveraging = Averaging.Harmonic }),
        new("upwinding", (model, _) => model with { StreamlineStabilisation = true }),
        new("bounds", (model, _) => model with { BoundedTemperature = true }),
        new("pulse", Pulse),
        new("dense layer", DenseLayer),
        new("moving floor", MovingFloor),
        new("open floor", (model, _) => model with { LithostaticBoundaries = ["bottom"] }, "moving floor"),
        new("free surface", FreeSurface, "open floor", "adaptation"),
        new("adaptation", (model, _) => model with { Adaptation = new()
                {
                    MaximumUnknowns = 900,
                    Levels = 1,
                    Interval = 3,
                } }),
    ];

    private static ConvectionModel WithLaw(ConvectionModel model, Func<Rheology, Rheology> change) =>
        model with
        {
            Material = model.Material! with { Viscosity = change(model.Material.Viscosity!) },
        };

    private static ConvectionModel Anelastic(ConvectionModel model, RandomModel draw) =>
        model with
        {
            Approximation =
                draw.Between("truncated", 1, 4) < 2 ? Approximation.TruncatedAnelastic : Approximation.Anelastic,
            Reference = model.Reference with { Density = depth => draw.Density * Math.Exp(0.15 * depth / draw.Height) },
        };

    private static ConvectionModel PhaseChange(ConvectionModel model, RandomModel draw) =>
        model with
        {
            PhaseChanges =
            [
                new PhaseChange
                {
                    Depth = draw.Between("transition", 0.3, 0.7) * draw.Height,
                    Width = draw.Height / 4,
                    Temperature = 1300 * draw.View.Kelvin,
                    ClapeyronSlope = -1e6 * draw.View.Pascal / draw.View.Kelvin,
                    DensityJump = 40 * draw.View.Density,
                    ViscosityRatio = 3,
                },
            ],
        };

    private static ConvectionModel OwnYielding(ConvectionModel model, RandomModel draw)
    {
        var strength = draw.Between("strength", 5e6, 5e7) * draw.View.Pascal;
        return WithLaw(model, law =>
            law.WithYieldLimit((creep, state) => 1 / (1 / creep + 1 / (creep / 3 + strength / state.StrainRate)))
        );
    }

    private static ConvectionModel Friction(ConvectionModel model, RandomModel draw)
    {
        var plasticity = new Plasticity
        {
            Cohesion = draw.Between("cohesion", 1e6, 1e7) * draw.View.Pascal,
            FrictionAngle = draw.Between("friction", 1e-4, 3e-3),
            Regularisation = draw.Viscosity / 2,
        };
        return WithLaw(model, law => law.WithPlasticity(plasticity)) with { UsesFullPressure = true };
    }

    private static ConvectionModel DenseLayer(ConvectionModel model, RandomModel draw)
    {
        var layer = new Composition("layer", at => at.Y < draw.Height * (0.3 + 0.07 * draw.Ripple(at)) ? 1 : 0);
        var excess = draw.Between("excess", 2, 10) * draw.View.Density;
        var rock = new Material
        {
            Viscosity = state => 3 * model.Material!.Viscosity!(state),
            Density = state => model.Reference.Density!(state.Depth) + excess,
        };
        return model with
        {
            Tracers = Tracers.InCells(model.Mesh, 16).Carrying(layer),
            Material = model.Material!.MixedWith(layer, rock),
        };
    }

    /// <summary>The rock is softer for a while, which lies between the ends of two steps.</summary>
    private static ConvectionModel Pulse(ConvectionModel model, RandomModel draw) =>
        WithLaw(model, law => state => (state.Time / draw.Step is > 1.3 and < 1.7 ? 0.5 : 1) * law(state));

    private static ConvectionModel MovingFloor(ConvectionModel model, RandomModel draw)
    {
        var speed = (draw.View.IsMirrored ? -1 : 1) * 0.01 * draw.Height / draw.Step;
        var floor = BoundaryCondition.InTime(time =>
            BoundaryCondition.Sliding("bottom", at =>
                (speed * (1 + 0.1 * time / draw.Step) * Math.Pow(double.SinPi(at.X / draw.Width), 2), 0)
            )
        );
        return model with { Boundaries = [floor, BoundaryCondition.FreeSlip()] };
    }

    private static ConvectionModel FreeSurface(ConvectionModel model, RandomModel draw) =>
        model with
        {
            FreeSurface = new FreeSurface { Diffusivity = draw.Between("erosion", 1e-8, 1e-5) * draw.View.Diffusivity },
        };
}
