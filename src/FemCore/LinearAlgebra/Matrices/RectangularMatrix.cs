namespace FemCore;

/// <summary>
/// A sparse matrix of any shape, such as one between two spaces. Immutable. A <see cref="SparseMatrix"/> converts to
/// it, and <see cref="SparseMatrix.FromBlocks"/> joins several into one that can be solved.
/// </summary>
public sealed class RectangularMatrix
{
    private readonly Groups rows;
    private readonly double[] values;

    // Whether each entry above the diagonal stands for its mirror image too. No such matrix reaches a user.
    private readonly bool isSymmetric;

    /// <summary>A view of a square matrix's storage, which gives it its entries and products.</summary>
    internal RectangularMatrix(SparsityPattern pattern, double[] values)
    {
        rows = pattern.Rows;
        this.values = values;
        ColumnCount = pattern.Size;
        isSymmetric = pattern.IsSymmetric;
    }

    private RectangularMatrix(Groups rows, double[] values, int columnCount)
    {
        if (!Array.TrueForAll(values, double.IsFinite))
            throw new OverflowException("An entry of the matrix is too large for double precision.");
        this.rows = rows;
        this.values = values;
        ColumnCount = columnCount;
    }

    /// <summary>The number of rows.</summary>
    public int RowCount => rows.Count;

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>Where the unknown of each row lies, if that is known.</summary>
    internal Func<int, Vector2D>? RowPosition { get; private init; }

    internal Func<int, Vector2D>? ColumnPosition { get; private init; }

    private string Shape => Invariant($"{RowCount} by {ColumnCount}");

    /// <summary>An entry, which is zero where none is stored.</summary>
    public double this[int row, int column]
    {
        get
        {
            Require.Index(row, RowCount, nameof(row));
            Require.Index(column, ColumnCount, nameof(column));
            if (isSymmetric && row > column)
                (row, column) = (column, row);
            var place = rows[row].BinarySearch(column);
            return place < 0 ? 0 : values[rows.Starts[row] + place];
        }
    }

    /// <summary>The same matrix, with both triangles.</summary>
    public static implicit operator RectangularMatrix(SparseMatrix matrix) =>
        Collect(matrix.Size, matrix.Size, matrix.Entries(), matrix.Pattern.PositionOf, matrix.Pattern.PositionOf);

    /// <summary>The sum of two matrices of one shape.</summary>
    public static RectangularMatrix operator +(RectangularMatrix left, RectangularMatrix right) =>
        left.RowCount == right.RowCount && left.ColumnCount == right.ColumnCount
            ? Collect(
                left.RowCount,
                left.ColumnCount,
                left.Entries().Concat(right.Entries()),
                left.RowPosition ?? right.RowPosition,
                left.ColumnPosition ?? right.ColumnPosition
            )
            : throw new ArgumentException($"A matrix of {left.Shape} cannot be added to one of {right.Shape}.");

    /// <summary>The difference of two matrices of one shape.</summary>
    public static RectangularMatrix operator -(RectangularMatrix left, RectangularMatrix right) => left + -1 * right;

    /// <summary>The multiple.</summary>
    public static RectangularMatrix operator *(double factor, RectangularMatrix matrix) =>
        new(matrix.rows, Scaled(factor, matrix.values), matrix.ColumnCount)
        {
            RowPosition = matrix.RowPosition,
            ColumnPosition = matrix.ColumnPosition,
        };

    /// <summary>Makes a matrix from a list in which repeated entries add up.</summary>
    public static RectangularMatrix FromEntries(
        int rowCount,
        int columnCount,
        IEnumerable<(int Row, int Column, double Value)> entries
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rowCount);
        ArgumentOutOfRangeException.ThrowIfNegative(columnCount);
        (int Row, int Column, double Value)[] list = [.. entries];
        foreach (var (row, column, value) in list)
        {
            if ((uint)row >= rowCount || (uint)column >= columnCount || !double.IsFinite(value))
                throw new ArgumentException(
                    Invariant($"The entry {value} at ({row}, {column}) is not finite, ")
                        + Invariant($"or lies outside a matrix of size {rowCount} by {columnCount}."),
                    nameof(entries)
                );
        }

        return Collect(rowCount, columnCount, list, null, null);
    }

    /// <summary>The stored entries, by rows.</summary>
    public IEnumerable<(int Row, int Column, double Value)> Entries()
    {
        for (var row = 0; row < RowCount; row++)
        {
            for (var index = rows.Starts[row]; index < rows.Starts[row + 1]; index++)
            {
                var column = rows.Members[index];
                yield return (row, column, values[index]);
                if (isSymmetric && column != row)
                    yield return (column, row, values[index]);
            }
        }
    }

    /// <summary>The matrix with rows and columns exchanged.</summary>
    public RectangularMatrix Transpose()
    {
        var mirrored = Entries().Select(entry => (entry.Column, entry.Row, entry.Value));
        return Collect(ColumnCount, RowCount, mirrored, ColumnPosition, RowPosition);
    }

    /// <summary>The product with a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Multiply(ReadOnlySpan<double> vector)
    {
        RequireLength(vector, ColumnCount);
        var product = new double[RowCount];
        for (var row = 0; row < RowCount; row++)
        {
            var columns = rows[row];
            var entries = values.AsSpan(rows.Starts[row], columns.Length);
            var sum = 0.0;
            for (var index = 0; index < columns.Length; index++)
            {
                sum += entries[index] * vector[columns[index]];
                if (isSymmetric && columns[index] != row)
                    product[columns[index]] += entries[index] * vector[row];
            }

            product[row] += sum;
        }

        return product;
    }

    /// <summary>The product of the transpose with a vector.</summary>
    public double[] MultiplyTransposed(ReadOnlySpan<double> vector)
    {
        RequireLength(vector, RowCount);
        var product = new double[ColumnCount];
        for (var row = 0; row < RowCount; row++)
        {
            for (var index = rows.Starts[row]; index < rows.Starts[row + 1]; index++)
                product[rows.Members[index]] += values[index] * vector[row];
        }

        return product;
    }

    /// <summary>Sorts entries into rows and adds the repeated ones. It goes through them twice.</summary>
    internal static RectangularMatrix Collect(
        int rowCount,
        int columnCount,
        IEnumerable<(int Row, int Column, double Value)> entries,
        Func<int, Vector2D>? rowPosition,
        Func<int, Vector2D>? columnPosition
    )
    {
        var starts = new int[rowCount + 1];
        foreach (var entry in entries)
            starts[entry.Row + 1]++;
        Groups.Accumulate(starts);
        var columns = new int[starts[^1]];
        var values = new double[starts[^1]];
        var ends = starts[..^1];
        foreach (var (row, column, value) in entries)
        {
            columns[ends[row]] = column;
            values[ends[row]++] = value;
        }

        var count = 0;
        for (var row = 0; row < rowCount; row++)
        {
            var first = starts[row];
            columns.AsSpan(first..ends[row]).Sort(values.AsSpan(first..ends[row]));
            starts[row] = count;
            for (var index = first; index < ends[row]; index++)
            {
                if (count > starts[row] && columns[count - 1] == columns[index])
                {
                    values[count - 1] += values[index];
                    continue;
                }

                columns[count] = columns[index];
                values[count++] = values[index];
            }
        }

        starts[^1] = count;
        Array.Resize(ref columns, count);
        Array.Resize(ref values, count);
        return new RectangularMatrix(new Groups(starts, columns), values, columnCount)
        {
            RowPosition = rowPosition,
            ColumnPosition = columnPosition,
        };
    }

    internal static double[] Scaled(double factor, double[] values) =>
        double.IsFinite(factor)
            ? Array.ConvertAll(values, value => factor * value)
            : throw new ArgumentOutOfRangeException(nameof(factor), "The factor of a matrix must be finite.");

    /// <summary>This matrix, which must be square, as one that can be solved.</summary>
    internal SparseMatrix ToSquare(MatrixKind kind) => new(values, new SparsityPattern(rows, kind, RowPosition));

    private void RequireLength(ReadOnlySpan<double> vector, int length)
    {
        if (vector.Length != length)
            throw new ArgumentException(
                Invariant($"The matrix is {Shape}, so the vector needs length {length}, not {vector.Length}."),
                nameof(vector)
            );
    }
}
