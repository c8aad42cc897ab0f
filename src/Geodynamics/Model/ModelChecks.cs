namespace Geodynamics;

/// <summary>Refuses a model whose parts do not fit, before any work.</summary>
internal static class ModelChecks
{
    public static void RequireFit(ConvectionModel model, double time)
    {
        RequireNames(model, time);
        RequireCombinable(model, time);
        if (model.Material is { } material)
            RequireMaterial(model, material);
        else
            RequireDimensionless(model);
        Refuse(
            model.Tracers is not null && model.Tracers.Mesh != model.Mesh,
            "The model's tracers were seeded on another mesh than the model's."
        );
        ExtensionChecks.RequireFit(model, time);

        var transported = model.Fields.Count + (model.HasTemperature ? 1 : 0);
        var each =
            transported > 0 ? FormSolver.LeastMemory(model.Mesh, model.Method.Degree, new Form(), model.Solver) : 0;
        var isWhole = model.FlowRegion is null && !model.IsKinematic;
        var flow = isWhole ? model.Method.LeastMemory(model.Mesh, model.Solver) : 0;
        Capacity.RequireMemory(transported * each + flow, model.Name);
    }

    private static void RequireNames(ConvectionModel model, double time)
    {
        var names = model.Mesh.BoundaryNames;
        var needed = model
            .ThermalBoundaries.Select(condition => condition.General.At(time, numbers: null).Boundary)
            .Intersect([model.Top, model.Bottom]);
        if (needed.Except(names).FirstOrDefault() is { } missing)
            throw new ArgumentException(
                $"The mesh has no boundary named '{missing}'. "
                    + $"Set the model's Top and Bottom to two of [{string.Join(", ", names)}]."
            );
    }

    private static void RequireCombinable(ConvectionModel model, double time)
    {
        Refuse(
            model.Section == Section.SphericalAnnulus && model.Gravity.Centre is { } centre && centre != default,
            "A spherical annulus lies around the origin, but the model's Gravity points elsewhere."
        );
        var hasRegion = model.FlowRegion is not null;
        Refuse(hasRegion && model.IsElastic, "A ShearModulus cannot be combined with a FlowRegion.");
        Refuse(hasRegion && model.UsesFullPressure, "The full pressure cannot be combined with a FlowRegion.");
        Refuse(
            (model.UsesFullPressure || model.FreeSurface is not null) && !model.Mesh.BoundaryNames.Contains(model.Top),
            $"A free surface and the full pressure need the boundary '{model.Top}', which the mesh lacks. Set the "
                + "model's Top."
        );
        if (model.FreeSurface is not { } surface)
            return;
        Refuse(hasRegion, "A FreeSurface cannot be combined with a FlowRegion.");
        Refuse(
            model.Adaptation is not null,
            "A FreeSurface cannot be combined with an Adaptation. Grade the mesh instead."
        );
        Refuse(
            model.LithostaticBoundaries.Count > 0,
            "A FreeSurface cannot be combined with LithostaticBoundaries. Give those boundaries a velocity or a "
                + "pressure."
        );
        Refuse(
            model.Boundaries.Any(condition => condition.At(time).IsOn(model.Top)),
            $"'{model.Top}' is a FreeSurface, so it takes no condition in Boundaries."
        );
        Refuse(
            model.ThermalBoundaries.Any(condition =>
                condition.General.At(time, numbers: null) is { Kind: ConditionKind.Inflow } inflow
                && inflow.Boundary == model.Top
            ),
            $"'{model.Top}' is a FreeSurface, which no flow crosses. Give it a Temperature, not an InflowTemperature."
        );
        Refuse(
            surface.Deposition is not null && model.Tracers is { Population: null },
            "Deposition must add and remove tracers, so their number cannot be fixed. Call KeptBetween on them."
        );
        Refuse(
            model.Material is null && surface.Rayleigh == 0,
            "A FreeSurface needs its Rayleigh number, or the model a Material."
        );
        Refuse(
            model.Material is not null && surface.Rayleigh != 0,
            "A FreeSurface's Rayleigh number does not go with a Material."
        );
    }

    private static void RequireDimensionless(ConvectionModel model)
    {
        Refuse(!model.HasRayleigh && !model.IsKinematic, "A model needs a Rayleigh number, or a Material.");
        Refuse(
            model.Approximation != Approximation.Boussinesq,
            $"The approximation {model.Approximation} needs a Material, in place of a Rayleigh number."
        );
        Refuse(model.Reference != new ReferenceState(), "A Reference needs a Material, in place of a Rayleigh number.");
    }

    private static void RequireMaterial(ConvectionModel model, Material material)
    {
        var reference = model.Reference;
        Refuse(model.Rayleigh != 0, "A model takes a Rayleigh number or a Material, but not both.");
        Refuse(
            model.Tracers?.Compositions.Any(composition => composition.Rayleigh != 0) == true,
            "A composition's Rayleigh number does not go with a Material. Use Material.MixedWith."
        );
        Refuse(!model.HasGravity, "A model with a Material needs its Gravity set, as to 9.81 * Gravity.Downward.");
        Refuse(
            material.Viscosity is null == model.Viscosity is null && !model.IsKinematic,
            "Set the Viscosity of the Material or that of the model, but not both."
        );
        Refuse(
            material.Heating is not null && model.Heating is not null,
            "The Heating is set in both the Material and the model."
        );
        Refuse(
            model.HasTemperature && (material.Conductivity is null || material.HeatCapacity is null),
            "A model with a temperature needs its Material's Conductivity and HeatCapacity."
                + (
                    model.Approximation == Approximation.Boussinesq
                        ? ""
                        : " Every approximation but Boussinesq's has one."
                )
        );
        Refuse(
            model.HasTemperature && material.Density is null && reference.Density is null,
            "A model with a temperature needs the Density of its Material or its Reference."
        );
        Refuse(!Enum.IsDefined(model.Approximation), "The approximation is not one of the four.");
        Refuse(
            model.Approximation >= Approximation.TruncatedAnelastic && reference.Density is null,
            "An anelastic model needs the Density of its Reference."
        );
        Refuse(
            reference.Density is null && model.PhaseChanges.Any(change => change.ClapeyronSlope != 0),
            "A phase change with a Clapeyron slope needs the Density of the model's Reference."
        );
        Refuse(
            model.HasTemperature && model.InitialTemperature is null && model.ThermalBoundaries.Count == 0,
            "A model with a Conductivity needs ThermalBoundaries or an InitialTemperature."
        );
    }

    public static void Refuse(bool isWrong, string message)
    {
        if (isWrong)
            throw new ArgumentException(message);
    }
}
