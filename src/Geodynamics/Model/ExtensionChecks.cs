using static Geodynamics.ModelChecks;

namespace Geodynamics;

/// <summary>Refuses the user's own physics where it does not fit the rest of a model.</summary>
internal static class ExtensionChecks
{
    // Files give these names to what every model has.
    private static readonly string[] Reserved = ["temperature", "pressure", "velocity", "stream_function", "viscosity"];

    public static void RequireFit(ConvectionModel model, double time)
    {
        RequireOwnNames(model);
        RequireFollowedScalars(model, time);
        Refuse(model.Layering is not null && model.IsElastic, "A Layering cannot be combined with a ShearModulus.");
        Refuse(
            model.Gravity.Variation is not null
                && (model.Approximation != Approximation.Boussinesq || model.PhaseChanges.Count > 0),
            "A Gravity that changes in time needs Boussinesq's approximation, and no PhaseChanges, since the reference "
                + "state does not follow it."
        );
        foreach (var field in model.Fields)
            RequireFit(model, field, time);
        Refuse(model.TracerEdit is not null && model.Tracers is null, "A TracerEdit needs the model's Tracers.");
        if (model.Melting is { } melting)
            RequireFit(model, melting);
        if (model.IsKinematic)
            RequireNoDynamics(model);
    }

    private static void RequireOwnNames(ConvectionModel model)
    {
        Refuse(model.Fields.Contains(null), "One of the model's Fields is null.");
        var scalars = model.ScalarLaws?.All.Select(scalar => scalar.Name) ?? [];
        var compositions = model.Tracers?.Compositions.Select(composition => composition.Name) ?? [];
        var taken = compositions.Concat(Reserved).ToHashSet();
        foreach (var name in model.Fields.Select(field => field.Name).Concat(scalars))
            Refuse(
                !taken.Add(name),
                Reserved.Contains(name)
                    ? $"The name '{name}' is that of one of the model's own fields. Choose another."
                    : $"The name '{name}' is given twice among the model's fields, scalars and compositions."
            );
    }

    private static void RequireFollowedScalars(ConvectionModel model, double time)
    {
        var scalars = model.ScalarLaws?.All ?? [];
        var followed = new HashSet<string>();
        foreach (var condition in model.Boundaries)
            condition.At(time, Follow);
        var thermal = model.ThermalBoundaries.Select(condition => condition.General);
        foreach (var condition in thermal.Concat(model.Fields.SelectMany(field => field.Boundaries)))
            condition.At(time, Follow);

        foreach (var scalar in scalars.Where(scalar => scalar.NeedsCondition))
            Refuse(
                !followed.Contains(scalar.Name),
                $"The scalar '{scalar.Name}' acts through its Condition, which the model lacks. Add that to the "
                    + "model's Boundaries or ThermalBoundaries."
            );

        double Follow(string name)
        {
            followed.Add(name);
            return model.ScalarLaws.InitialOf(name);
        }
    }

    private static void RequireFit(ConvectionModel model, TransportedField field, double time)
    {
        Refuse(
            field.Rayleigh != 0 && model.Material is not null,
            $"The Rayleigh number of the field '{field.Name}' does not go with a Material. Let the Density read the field."
        );
        FieldCondition[] conditions = [.. field.Boundaries.Select(condition => condition.At(time, numbers: null))];
        Refuse(
            model.FreeSurface?.Deposition is not null && !conditions.Any(condition => condition.Boundary == model.Top),
            $"A Deposition brings new material, so the field '{field.Name}' needs a condition on '{model.Top}'. Give it the "
                + "Value of the sediment, or a Flux of 0 to copy what lies below."
        );
        foreach (var condition in conditions)
        {
            Refuse(
                !model.Mesh.BoundaryNames.Contains(condition.Boundary),
                $"The field '{field.Name}' has a condition on '{condition.Boundary}', but the mesh has only the "
                    + $"boundaries [{string.Join(", ", model.Mesh.BoundaryNames)}]."
            );
            Refuse(
                model.FreeSurface is not null
                    && condition.Kind == ConditionKind.Inflow
                    && condition.Boundary == model.Top,
                $"'{model.Top}' is a FreeSurface, which no flow crosses. Give the field '{field.Name}' a Value there."
            );
        }
    }

    private static void RequireFit(ConvectionModel model, Melting melting)
    {
        Refuse(!model.HasTemperature, "Melting needs a temperature.");
        Refuse(
            model.Material is null && melting.MeltFraction == Melting.DryPeridotite,
            "Dry peridotite melts by laws in SI units, which need a Material. Set the Melting's own MeltFraction."
        );
        foreach (var composition in melting.Compositions)
            Refuse(
                model.Tracers?.Compositions.Contains(composition) != true,
                $"Melting needs tracers that carry the composition '{composition.Name}'. Add it with Tracers.Carrying."
            );

        foreach (var element in melting.Elements.Where(element => double.IsFinite(element.HalfLife)))
            Refuse(
                melting.Elements.Any(other => other.Daughter == element.Concentration),
                $"The element '{element.Concentration.Name}' is a Daughter, so it must be stable. Give the compositions of "
                    + "a chain their Rates instead."
            );
        Composition?[] roles =
        [
            melting.Depletion,
            melting.Crust,
            .. melting.Elements.Select(element => element.Concentration),
        ];
        Refuse(
            roles.Distinct().Count() < roles.Length,
            "The depletion, the crust and each element of a Melting need a composition of their own."
        );
        Refuse(
            melting.Crust is not null && model.Tracers!.Population is null,
            "A Crust adds tracers, so their number cannot be fixed. Call KeptBetween on them."
        );
    }

    /// <summary>What acts on a solved flow alone would be ignored in silence.</summary>
    private static void RequireNoDynamics(ConvectionModel model)
    {
        (string Name, bool IsSet)[] dynamics =
        [
            ("Rayleigh number", model.Rayleigh != 0),
            ("Force", model.Force is not null),
            ("Layering", model.Layering is not null),
            ("FreeSurface", model.FreeSurface is not null),
            ("ShearModulus", model.IsElastic),
            ("full pressure", model.UsesFullPressure),
            ("conditions on the flow", model.HasFlowConditions),
        ];
        foreach (var (name, isSet) in dynamics)
            Refuse(
                isSet,
                $"A PrescribedVelocity without a FlowRegion holds everywhere, so no flow is solved, and the model takes no {name}."
            );
    }
}
