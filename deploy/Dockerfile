# From the project's root: docker build -f deploy/Dockerfile -t kidori:0.1.0 .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked --bin kidori && strip target/release/kidori

FROM gcr.io/distroless/cc-debian12:nonroot
COPY --from=build /source/target/release/kidori /usr/local/bin/kidori
USER 65532:65532
EXPOSE 50051
ENV KIDORI_LISTEN=0.0.0.0:50051
ENTRYPOINT ["/usr/local/bin/kidori"]
CMD ["serve"]
