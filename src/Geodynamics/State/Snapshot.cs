namespace Geodynamics;

/// <summary>A model's fields at one time, by name. They need not solve anything yet. Immutable.</summary>
internal sealed class Snapshot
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
    }

    public double Time { get; }

    public Layer Layer => domain.Layer;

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

    public Field Flow => this[FieldName.Flow];

    /// <summary>On the whole mesh.</summary>
    public VectorField Velocity => domain.Velocity(Flow, Time);

    public Field this[FieldName name] => fields[Array.IndexOf(names, name)];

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
        Time == other.Time
        && Compositions == other.Compositions
        && OnSurface == other.OnSurface
        && names.All(name => name == FieldName.Flow || name == FieldName.Pressure || this[name] == other[name]);
}
