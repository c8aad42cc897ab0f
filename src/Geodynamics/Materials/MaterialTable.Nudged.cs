namespace Geodynamics;

// A nudged table moves one input by the same amount at every point, and holds all the others. The difference between
// two such tables differentiates any law point by point.
internal sealed partial class MaterialTable
{
    private readonly bool[] reads = new bool[(int)Input.Control + 1];
    private readonly (Input Input, FieldName? Field, double Size) nudge;

    private MaterialTable(MaterialTable origin, MaterialLaws laws, Input input, double size, FieldName? field = null)
        : this(laws, origin.Layer, origin.Snapshot)
    {
        Origin = origin;
        nudge = (input, field, size);
        if (input == Input.Value)
            Fields = Snapshot.With(field!, Snapshot[field!].Shifted(size));
    }

    /// <summary>The table that this one is nudged from, or else itself.</summary>
    public MaterialTable Origin
    {
        get => field ?? this;
    }

    /// <summary>This table with one input moved. A value, a gradient or a past is that of one field.</summary>
    public MaterialTable Nudged(Input input, FieldName? field, double size) => new(this, Laws, input, size, field);

    /// <summary>A size for differences in a field. One that has vanished has only its typical size to go by, or else 0.</summary>
    public double SizeOf(FieldName name)
    {
        var (field, typical) = (Fields[name], name.IsOwn ? Laws.Of(name).Scale : 0);
        return !name.IsOwn || field.LargestMagnitude > FieldMeasures.RoundOffRange * typical
            ? field.Magnitude()
            : typical;
    }

    /// <summary>The same where a guess may do, since it only steers a solver.</summary>
    public double RoughSizeOf(FieldName name) => SizeOf(name) is var size and > 0 ? size : 1;

    /// <summary>The same where a result depends on it.</summary>
    public double RequireSizeOf(FieldName name) =>
        SizeOf(name) is var size and > 0
            ? size
            : throw new ArgumentException(
                $"The field '{name.Text}' is zero, so it has no size over which to differentiate the laws. Set its Scale."
            );

    /// <summary>
    /// The slope of a law by a field, over a share of its size. The difference looks towards the middle of the field's
    /// range, beyond which the law need not be defined.
    /// </summary>
    public Func<MeshPoint, double> SlopeOf(MaterialProperty law, FieldName name, double share)
    {
        var field = Fields[name];
        var (step, middle) = (share * RoughSizeOf(name), (field.Minimum + field.Maximum) / 2);
        var above = new Lazy<MaterialTable>(() => Nudged(Input.Value, name, step));
        var below = new Lazy<MaterialTable>(() => Nudged(Input.Value, name, -step));
        return point =>
        {
            var (other, distance) = field.Value(point) > middle ? (below, -step) : (above, step);
            return (other.Value.Evaluate(law, point) - Evaluate(law, point)) / distance;
        };
    }

    /// <summary>The same inputs under other laws.</summary>
    public MaterialTable Under(MaterialLaws laws) => new(this, laws, Input.Control, 0);

    /// <summary>The same inputs at another time, with the fields and the compositions of another state.</summary>
    public MaterialTable At(double time, Snapshot state) =>
        new(this, Laws, Input.Control, 0)
        {
            Time = time,
            Fields = state,
            Compositions = state.Compositions,
        };

    /// <summary>The same inputs with other compositions.</summary>
    public MaterialTable With(CompositionFields compositions) =>
        new(this, Laws, Input.Control, 0) { Compositions = compositions };

    /// <summary>Whether anything may have read an input from this table.</summary>
    public bool HasRead(Input input) => input == Input.Value || reads[(int)input];

    /// <summary>Notes that an input is read, and returns how far it is nudged.</summary>
    public double Read(Input input, FieldName? field = null)
    {
        // A write would take the array from the other threads' caches.
        if (!reads[(int)input])
            reads[(int)input] = true;
        return input == nudge.Input && field == nudge.Field ? nudge.Size : 0;
    }

    /// <summary>sqrt(ε:ε) of a velocity, as a law sees it.</summary>
    public double StrainRate(VectorField velocity, MeshPoint point) =>
        (1 + Read(Input.LogStrainRate)) * Math.Max(velocity.DeviatorNorm(point), Viscosity.SmallestStrainRate);

    /// <summary>The viscosity before any averaging, at a strain rate.</summary>
    public double ViscosityAt(MeshPoint point, double strainRate) =>
        Laws.Viscosity!(new MaterialState(this, point, strainRate)).Value;

    private VectorField NudgedVelocity()
    {
        var shift = new Vector2D(Read(Input.VelocityX), Read(Input.VelocityY));
        if (shift == default)
            return Origin.Velocity;
        var zero = Field.Zero(Temperature.Space);
        return Origin.Velocity.Plus(VectorField.FromComponents(zero.Shifted(shift.X), zero.Shifted(shift.Y)));
    }
}
