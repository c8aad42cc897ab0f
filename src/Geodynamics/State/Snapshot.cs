namespace Geodynamics;

/// <summary>A model's fields at one time, by name. They need not solve anything yet. Immutable.</summary>
internal sealed class Snapshot : INamedFields
{
    private readonly FlowDomain domain;
    private readonly FieldName[] names;
    private readonly Field[] fields;

    public Snapshot(
        double time,
        IEnumerable<FieldName> names,
        Func<FieldName, Field> field,
        CompositionFields compositions,
        FlowDomain domain
    )
    {
        this.domain = domain;
        this.names = [.. names];
        fields = [.. this.names.Select(field)];
        Time = time;
        Compositions = compositions;
        Temperature = this[FieldName.Temperature];
        Pressure = this.names.Contains(FieldName.Pressure) ? this[FieldName.Pressure] : null;
        Scalars = this.names.Contains(FieldName.Scalars) ? this[FieldName.Scalars] : null;
    }

    public double Time { get; }

    public Layer Layer => domain.Layer;

    public FlowDomain Domain => domain;

    public IReadOnlyList<FieldName> Names => names;

    /// <summary>The fields in the order of their names, as an iteration takes them.</summary>
    public IReadOnlyList<Field> Fields => fields;

    public CompositionFields Compositions { get; }

    /// <summary>What held the flow back at the jumps of density in the step that led here, if anything did.</summary>
    public Restraint? Drag { get; private init; }

    /// <summary>The same at a free surface.</summary>
    public Restraint? OnSurface { get; private init; }

    public Field Temperature { get; }

    public Field? Pressure { get; }

    public Field? Scalars { get; }

    public string[] ScalarNames => Scalars is null ? [] : names[Array.IndexOf(names, FieldName.Scalars)].Members;

    /// <summary>The temperature, and the user's fields.</summary>
    public IEnumerable<FieldName> Transported => names.Where(name => name == FieldName.Temperature || name.IsOwn);

    public Field Flow => this[FieldName.Flow];

    /// <summary>On the whole mesh.</summary>
    public VectorField Velocity => domain.Velocity(Flow, Time);

    public Field this[FieldName name] =>
        Array.IndexOf(names, name) is var index and >= 0 ? fields[index] : throw NoField(name.Text);

    public Field FieldNamed(string name)
    {
        for (var index = 0; index < names.Length; index++)
        {
            if (names[index].IsOwn && names[index].Text == name)
                return fields[index];
        }

        throw NoField(name);
    }

    public static MissingUnknownException NoField(string name) =>
        new($"The model has no field '{name}'. Add it to the model's Fields.");

    public double ScalarNamed(string name) =>
        Array.IndexOf(ScalarNames, name) is var index and >= 0 ? Scalars!.Values[index] : throw NoScalar(name);

    public static MissingUnknownException NoScalar(string name) =>
        new($"The model has no scalar '{name}'. Add it to the model's Scalars.");

    public Snapshot With(FieldName name, Field field) => Map(each => each == name ? field : this[each]);

    /// <summary>The same names with the fields of a list like <see cref="Fields"/>.</summary>
    public Snapshot With(IReadOnlyList<Field> others) => Map(name => others[Array.IndexOf(names, name)]);

    public Snapshot With(CompositionFields compositions) => At(Time, name => this[name], compositions);

    public Snapshot Restrained(Restraint? drag, Restraint? onSurface) =>
        new(Time, names, name => this[name], Compositions, domain) { Drag = drag, OnSurface = onSurface };

    public Snapshot Map(Func<FieldName, Field> field) => At(Time, field, Compositions);

    /// <summary>The same names at another time.</summary>
    public Snapshot At(double time, Func<FieldName, Field> field, CompositionFields compositions) =>
        new(time, names, field, compositions, domain) { Drag = Drag, OnSurface = OnSurface };

    /// <summary>Each field plus a multiple of another snapshot's.</summary>
    public Snapshot Plus(double factor, Snapshot other) => Map(name => this[name].Plus(factor, other[name]));

    /// <summary>
    /// Whether another snapshot has the very same time, compositions and fields, apart from the flow and its pressure.
    /// </summary>
    public bool DiffersOnlyInFlowFrom(Snapshot other) =>
        Time == other.Time && Compositions == other.Compositions && OnSurface == other.OnSurface && HasFieldsOf(other);

    /// <summary>Whether it has the very same fields as another, apart from the flow and its pressure.</summary>
    public bool HasFieldsOf(Snapshot other)
    {
        for (var index = 0; index < names.Length; index++)
        {
            var follows = names[index] == FieldName.Flow || names[index] == FieldName.Pressure;
            if (!follows && fields[index] != other[names[index]])
                return false;
        }

        return true;
    }
}
