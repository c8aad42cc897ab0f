namespace Geodynamics;

/// <summary>
/// A symmetric tensor that tracers carry, and that turns with the flow's spin, as Jaumann's rate has it. Immutable.
/// </summary>
public sealed class TensorComposition
{
    /// <summary>Defines a tensor.</summary>
    /// <param name="name">Its name in files, to which each component adds _xx, _xy or _yy.</param>
    /// <param name="initial">The value of a tracer that starts or enters at a position.</param>
    /// <param name="rate">
    /// How fast it changes, apart from turning, which is called from several threads. By default it does not.
    /// </param>
    public TensorComposition(string name, Func<Vector2D, Tensor2D> initial, Func<TracerState, Tensor2D>? rate = null)
        : this(name, initial, rate, CompositionRole.Own) { }

    internal TensorComposition(string name, CompositionRole role)
        : this(name, _ => default, rate: null, role) { }

    private TensorComposition(
        string name,
        Func<Vector2D, Tensor2D> initial,
        Func<TracerState, Tensor2D>? rate,
        CompositionRole role
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(initial);
        Components =
        [
            Component("xx", tensor => tensor.XX),
            Component("xy", tensor => tensor.SymmetricPart().XY),
            Component("yy", tensor => tensor.YY),
        ];

        Composition Component(string suffix, Func<Tensor2D, double> pick) =>
            new($"{name}_{suffix}", position => pick(initial(position)))
            {
                Rate = rate is null ? null : tracer => pick(rate(tracer)),
                Projection = Projection.BoundedLinear,
                Tensor = this,
                Role = role,
            };
    }

    /// <summary>xx, xy and yy, which <see cref="Tracers.Carrying"/> takes together.</summary>
    public IReadOnlyList<Composition> Components { get; }

    /// <summary>
    /// The normal n of layers that the flow turns as it does any material plane. It is carried as the tensor n ⊗ n, which
    /// has no sign that could cancel in a mean. Read it by <see cref="MaterialState.Director"/>.
    /// </summary>
    /// <param name="name">Its name in files.</param>
    /// <param name="initial">The normal of a tracer that starts or enters at a position, of any length but 0.</param>
    public static TensorComposition Director(string name, Func<Vector2D, Vector2D> initial)
    {
        ArgumentNullException.ThrowIfNull(initial);
        TensorComposition? director = null;
        return director = new TensorComposition(name, Dyad, tracer =>
        {
            var normal = tracer.Director(director!);
            var pull = tracer.VelocityGradient.SymmetricPart() * normal;
            var (x, y) = normal.Dot(pull) * normal - pull;
            var shear = x * normal.Y + y * normal.X;
            return new Tensor2D(2 * x * normal.X, shear, shear, 2 * y * normal.Y);
        });

        Tensor2D Dyad(Vector2D position)
        {
            var normal = initial(position);
            var (x, y) =
                normal.Length > 0
                    ? normal / normal.Length
                    : throw new ArgumentException($"The director '{name}' is zero or not finite at {position}.");
            return new Tensor2D(x * x, x * y, x * y, y * y);
        }
    }

    /// <summary>The unit eigenvector of a symmetric tensor for its larger eigenvalue.</summary>
    internal static Vector2D AxisOf(Tensor2D tensor)
    {
        var (sine, cosine) = Math.SinCos(Math.Atan2(2 * tensor.XY, tensor.XX - tensor.YY) / 2);
        return new Vector2D(cosine, sine);
    }

    /// <summary>The tensor whose components have some values.</summary>
    internal Tensor2D From(Func<Composition, double> value)
    {
        var shear = value(Components[1]);
        return new Tensor2D(value(Components[0]), shear, shear, value(Components[2]));
    }
}
