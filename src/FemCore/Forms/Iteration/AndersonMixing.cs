using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>
/// Speeds up a fixed-point iteration by combining its recent steps so that the change is least (Anderson, 1965).
/// On a linear problem it behaves like GMRES. Each field counts relative to its size at the first step, or to its
/// floor.
/// </summary>
public sealed class AndersonMixing
{
    private const int BlockSize = 1024;
    private const int BlocksPerTask = 8;

    // Steps may be nearly dependent, so the diagonal of their Gram matrix is raised by this share (Tikhonov).
    private const double Regularisation = 1e-11;

    private readonly int depth;
    private readonly IReadOnlyList<double>? smallestScales;

    // Differences between successive changes and between successive results. They only steer, so single precision will
    // do.
    private readonly List<(float[] Change, float[] Result)> history = [];
    private readonly Stack<(float[], float[])> spare = [];
    private readonly List<List<double>> products = [];
    private (int Field, int Start, int Length)[] blocks = [];
    private double[] scales = [];
    private (IReadOnlyList<Field> Iterates, IReadOnlyList<Field> Results)? last;

    /// <summary>Starts a mixing, which one thread may use at a time.</summary>
    /// <param name="depth">How many steps it remembers, from 1.</param>
    /// <param name="smallestScales">For each field, the least size against which it counts. By default it is 0.</param>
    public AndersonMixing(int depth, IReadOnlyList<double>? smallestScales = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(depth, 1);
        this.depth = depth;
        this.smallestScales = smallestScales;
    }

    /// <summary>Forgets all steps, as is right when the iteration's map has changed.</summary>
    public void Reset()
    {
        history.ForEach(spare.Push);
        history.Clear();
        products.Clear();
        last = null;
    }

    /// <summary>Proposes the next iterate, given the present one and what the plain iteration has made of it.</summary>
    public IReadOnlyList<Field> Next(IReadOnlyList<Field> iterates, IReadOnlyList<Field> results)
    {
        if (last is not { } previous)
        {
            Start(results);
            last = (iterates, results);
            return results;
        }

        last = (iterates, results);
        var weights = LeastSquares(Remember(iterates, results, previous.Iterates, previous.Results));
        double[][] next = [.. results.Select(field => Transient.Allocate<double>(field.Values.Length))];
        Parallelism.ForEach(blocks.Length, BlocksPerTask, block =>
        {
            Span<double> sum = stackalloc double[BlockSize];
            var (field, start, length) = blocks[block];
            sum.Clear();
            for (var step = 0; step < weights.Length; step++)
                AddScaled(
                    sum,
                    weights[step] * scales[field],
                    history[step].Result.AsSpan(block * BlockSize, BlockSize)
                );
            var result = results[field].Values;
            var target = next[field];
            for (var index = 0; index < length; index++)
                target[start + index] = result[start + index] - sum[index];
        });
        return [.. next.Select((values, field) => new Field(values, results[field].Space))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<float> values)
    {
        for (var index = 0; index < BlockSize; index += 8)
        {
            var (low, high) = Vector256.Widen(Vector256.Create(values[index..]));
            (Vector256.Create<double>(sum[index..]) + factor * low).CopyTo(sum[index..]);
            (Vector256.Create<double>(sum[(index + 4)..]) + factor * high).CopyTo(sum[(index + 4)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        Vector256<double> low = default,
            high = default;
        for (var index = 0; index < BlockSize; index += 8)
        {
            var a = Vector256.Widen(Vector256.Create(first[index..]));
            var b = Vector256.Widen(Vector256.Create(second[index..]));
            low += a.Lower * b.Lower;
            high += a.Upper * b.Upper;
        }

        return Vector256.Sum(low + high);
    }

    /// <summary>The weights of the steps, from their products with the present change.</summary>
    private double[] LeastSquares(double[] load)
    {
        var gram = CreateMatrix.Dense(load.Length, load.Length, (row, column) =>
            products[Math.Max(row, column)][Math.Min(row, column)]
        );
        gram.SetDiagonal(gram.Diagonal().Map(square => square > 0 ? square * (1 + Regularisation) : 1, Zeros.Include));
        return gram.LU().Solve(CreateVector.Dense(load)).ToArray();
    }

    private void Start(IReadOnlyList<Field> fields)
    {
        scales =
        [
            .. fields.Select(
                (field, index) => Math.Max(Math.Max(field.LargestMagnitude, smallestScales?[index] ?? 0), 1e-300)
            ),
        ];
        blocks =
        [
            .. fields.SelectMany(
                (field, index) =>
                    Enumerable
                        .Range(0, (field.Values.Length + BlockSize - 1) / BlockSize)
                        .Select(block =>
                            (index, block * BlockSize, Math.Min(BlockSize, field.Values.Length - block * BlockSize))
                        )
            ),
        ];
    }

    /// <summary>
    /// Stores the newest differences and their row of the Gram matrix, and returns the products with the present
    /// change.
    /// </summary>
    private double[] Remember(
        IReadOnlyList<Field> iterates,
        IReadOnlyList<Field> results,
        IReadOnlyList<Field> oldIterates,
        IReadOnlyList<Field> oldResults
    )
    {
        if (history.Count == depth)
        {
            spare.Push(history[0]);
            history.RemoveAt(0);
            products.RemoveAt(0);
            products.ForEach(row => row.RemoveAt(0));
        }

        history.Add(
            spare.Count > 0 ? spare.Pop() : (new float[blocks.Length * BlockSize], new float[blocks.Length * BlockSize])
        );
        var count = history.Count;
        var newest = history[^1];
        var partial = Array.ConvertAll(blocks, _ => new double[2 * count]);
        Parallelism.ForEach(blocks.Length, BlocksPerTask, block =>
        {
            Span<float> change = stackalloc float[BlockSize];
            var (field, start, length) = blocks[block];
            var offset = block * BlockSize;
            var x = iterates[field].Values;
            var g = results[field].Values;
            var oldX = oldIterates[field].Values;
            var oldG = oldResults[field].Values;
            var weight = 1 / scales[field];
            change[length..].Clear();
            for (int index = 0, dof = start; index < length; index++, dof++)
            {
                change[index] = (float)(weight * (g[dof] - x[dof]));
                newest.Change[offset + index] = (float)(weight * (g[dof] - x[dof] - (oldG[dof] - oldX[dof])));
                newest.Result[offset + index] = (float)(weight * (g[dof] - oldG[dof]));
            }

            for (var step = 0; step < count; step++)
            {
                var old = history[step].Change.AsSpan(offset, BlockSize);
                partial[block][step] = Dot(old, change);
                partial[block][count + step] = Dot(old, newest.Change.AsSpan(offset, BlockSize));
            }
        });
        var sums = Vectors.AddTo(new double[2 * count], partial);
        products.Add([.. sums[count..]]);
        return sums[..count];
    }
}
