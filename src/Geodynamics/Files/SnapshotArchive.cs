namespace Geodynamics;

/// <summary>What a <see cref="Snapshot"/> has beside its fields, as arrays.</summary>
internal static class SnapshotArchive
{
    public static void SetCompositions(this Archive archive, string group, CompositionFields fields)
    {
        foreach (var (index, composition) in fields.Compositions.Index())
            archive.SetField(Invariant($"{group}/compositions/{index}"), fields[composition]);
        foreach (var (name, share) in fields.Kinds)
            archive.SetField($"{group}/kinds/{name}", share);
    }

    /// <summary>The model's own projections serve where the file has none, or one of another kind.</summary>
    public static CompositionFields GetCompositions(
        this Archive archive,
        string group,
        CompositionFields own,
        Mesh mesh
    )
    {
        return own.Map(
            (composition, index) =>
                Read(
                    composition.Kind is null
                        ? Invariant($"{group}/compositions/{index}")
                        : $"{group}/kinds/{composition.Name}",
                    own[composition]
                )
        );

        Field Read(string name, Field projected)
        {
            var space = projected.Space.On(mesh);
            var isOther = !archive.Has(name) || archive.Fits(name, FunctionSpace.Discontinuous(mesh, 1 - space.Degree));
            return isOther ? projected.In(space) : archive.GetField(name, space);
        }
    }

    public static void SetRestraints(this Archive archive, string group, Snapshot state)
    {
        Set($"{group}/drag", state.Drag);
        Set($"{group}/on_surface", state.OnSurface);

        void Set(string name, Restraint? restraint)
        {
            if (restraint is null)
                return;
            archive.SetField($"{name}/flow", restraint.Flow);
            archive.SetField($"{name}/amount", restraint.Amount);
        }
    }

    /// <summary>A state with those of its stored restraints that the model can have.</summary>
    public static Snapshot Restrained(this Archive archive, string group, Snapshot state, CoupledEquations equations)
    {
        var cells = equations.Laws.ExcessDensity is null ? null : Restraint.OfDrag(equations.Layer.Mesh);
        return state.Restrained(
            Get($"{group}/drag", cells),
            Get($"{group}/on_surface", equations.Layer.Motion?.Lag.Space)
        );

        Restraint? Get(string name, FunctionSpace? space) =>
            space is not null && archive.Has($"{name}/flow")
                ? new Restraint(
                    archive.GetField($"{name}/flow", equations.Momentum.Space),
                    archive.GetField($"{name}/amount", space)
                )
                : null;
    }
}
