namespace Geodynamics;

/// <summary>
/// Turns what a model says of its material into laws. A Rayleigh number is shorthand for one such material.
/// </summary>
internal static class ModelLaws
{
    public static MaterialLaws Of(ConvectionModel model)
    {
        var material = model.Material ?? new Material();
        var own = material.Viscosity ?? model.Viscosity ?? Rheologies.Constant(1);
        var factor = CreepFactor(model.PhaseChanges);
        var viscosity = factor is null ? own : Law.Of(new Formulas.WithPhases(own));
        var constant = model.IsElastic ? null : viscosity.Target as Law<Formulas.Constant>;
        var reference = Checked("reference density", model.Reference.Density, isPositive: true);
        var laws = new MaterialLaws
        {
            Viscosity = constant is null ? viscosity : null,
            LacksViscosity = model.Material is { Viscosity: null } && model.Viscosity is null,
            ConstantViscosity = constant?.Formula.Viscosity ?? 1,
            ViscosityAveraging = model.ViscosityAveraging,
            CreepFactor = factor,
            Layering = model.Layering,
            FlowQuadrature = model.Method.QuadratureInUse,
            Force = ForceOf(model),
            Fields = [.. model.Fields.Select(field => LawsOf(field, model))],
            HasTemperature = model.HasTemperature,
            Density = MaterialProperty.Of(
                "density",
                material.Density ?? (reference is null ? null : state => state.ReferenceDensity),
                isPositive: true
            ),
            HeatCapacity = model.HasTemperature
                ? MaterialProperty.Of("heat capacity", material.HeatCapacity, isPositive: true)
                : null,
            Conductivity = MaterialProperty.Of("conductivity", material.Conductivity, isPositive: true),
            Compliance = MaterialProperty.Of("shear modulus", ComplianceOf(material)),
            Memory = model.IsElastic ? Maxwell.In : null,
            Expansivity = MaterialProperty.Of("expansivity", material.Expansivity),
            Heating = MaterialProperty.Of("heating", material.Heating ?? model.Heating),
            ReferenceDensity = reference,
            BackgroundDensity = model.FreeSurface is { Rayleigh: > 0 } surface ? _ => surface.Rayleigh : reference,
            PhaseChanges = model.PhaseChanges,
            HasWork = model.Approximation != Approximation.Boussinesq,
            IsDimensionless = model.Material is null,
        };
        var excess = laws.IsDimensionless ? RayleighDensity(model) : MaterialDensity(model, laws);
        return laws with { ExcessDensity = MaterialProperty.Of("density", WithPhases(excess, model.PhaseChanges)) };
    }

    /// <summary>A function of depth that names a value that it cannot have.</summary>
    public static Func<double, double>? Checked(string name, Func<double, double>? profile, bool isPositive = false) =>
        profile is null
            ? null
            : [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (depth) =>
                profile(depth) is var value && double.IsFinite(value) && (value > 0 || !isPositive)
                    ? value
                    : throw Refusal(name, isPositive, value, depth);

    private static ArgumentException Refusal(string name, bool isPositive, double value, double depth) =>
        new(
            $"The {name} must be {(isPositive ? "positive and " : "")}finite, "
                + Invariant($"but it is {value} at the depth {depth}.")
        );

    private static Func<MaterialState, double>? ComplianceOf(Material material) =>
        material.ShearModulus is not { } modulus
            ? null
            : state =>
                modulus(state) is var value && value <= 0
                    ? throw new InvalidPropertyException("shear modulus", value, state.Position)
                    : 1 / value;

    private static Func<MaterialState, Vector2D>? ForceOf(ConvectionModel model)
    {
        var own = model.Force;
        return model.Gravity.Variation is null ? own : state => state.ChangeOfWeight + (own?.Invoke(state) ?? default);
    }

    private static FieldLaws LawsOf(TransportedField field, ConvectionModel model)
    {
        var name = $"diffusivity of the field '{field.Name}'";
        var isWeighed = model.Approximation >= Approximation.TruncatedAnelastic;
        return new FieldLaws(field.Key)
        {
            Capacity = isWeighed ? new MaterialProperty("reference density", state => state.ReferenceDensity) : null,
            Conductivity = new MaterialProperty(name, Weighed(Diffusivity)),
            Source = field.Source is { } source
                ? new MaterialProperty($"source of the field '{field.Name}'", Weighed(source))
                : null,
            Scale = field.Scale ?? model.Mesh.Vertices.Max(vertex => Math.Abs(field.Initial(vertex))),
            Composition = field.Composition,
        };

        Func<MaterialState, double> Weighed(Func<MaterialState, double> law) =>
            isWeighed ? state => state.ReferenceDensity * law(state) : law;

        double Diffusivity(MaterialState state) =>
            (field.Diffusivity?.Invoke(state) ?? 0) is var value && value < 0
                ? throw new InvalidPropertyException(name, value, state.Position, "not be negative")
                : value;
    }

    /// <summary>Σ Ra_C C − Ra T over the compositions and the fields, or null if nothing is buoyant.</summary>
    private static Func<MaterialState, double>? RayleighDensity(ConvectionModel model)
    {
        var rayleigh = model.Rayleigh;
        Composition[] buoyant = [.. model.Tracers?.Compositions.Where(composition => composition.Rayleigh != 0) ?? []];
        TransportedField[] fields = [.. model.Fields.Where(field => field.Rayleigh != 0)];
        return rayleigh == 0 && buoyant.Length + fields.Length == 0 ? null : Density;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Density(MaterialState state)
        {
            var density = -rayleigh * state.Temperature;
            foreach (var composition in buoyant)
                density += composition.Rayleigh * state[composition];
            foreach (var field in fields)
                density += field.Rayleigh * state[field];
            return density;
        }
    }

    /// <summary>ρ (1 − α (T − T_ref)) − ρ_ref, or null if that is zero. The large parts cancel first.</summary>
    private static Func<MaterialState, double>? MaterialDensity(ConvectionModel model, MaterialLaws laws)
    {
        var hasOwnDensity = model.Material!.Density is not null;
        var referenceTemperature = Checked("reference temperature", model.Reference.Temperature);
        if (laws.Expansivity is not null && laws.Density is null)
            throw new ArgumentException("An Expansivity needs the Density of the Material or of the Reference.");
        return hasOwnDensity || laws.Expansivity is not null ? Density : null;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Density(MaterialState state)
        {
            var density = laws.Density!.At(state);
            var excess =
                !hasOwnDensity ? 0
                : laws.ReferenceDensity is null ? density
                : density - state.ReferenceDensity;
            if (laws.Expansivity is null)
                return excess;
            var warmth = state.Temperature - (referenceTemperature?.Invoke(state.DepthInLayer) ?? 0);
            return excess - density * laws.Expansivity.At(state) * warmth;
        }
    }

    private static Func<MaterialState, double>? WithPhases(
        Func<MaterialState, double>? density,
        IEnumerable<PhaseChange> changes
    ) =>
        changes
            .Where(change => change.DensityJump != 0)
            .Aggregate(density, (law, change) =>
                state => (law?.Invoke(state) ?? 0) + change.DensityJump * state.FractionOf(change)
            );

    private static Func<MaterialState, double>? CreepFactor(IEnumerable<PhaseChange> changes) =>
        changes
            .Where(change => change.ViscosityRatio != 1)
            .Aggregate(default(Func<MaterialState, double>), (factor, change) =>
                state => (factor?.Invoke(state) ?? 1) * Math.Pow(change.ViscosityRatio, state.FractionOf(change))
            );
}
