# From the repository's root:
#   docker build -f deploy/Dockerfile --build-arg DOTNET_IMAGES=REGISTRY/dotnet -t fleettwin .
# DOTNET_IMAGES is where you pull Microsoft's .NET images from. Without it, they are looked for as dotnet/sdk and dotnet/aspnet.
ARG DOTNET_IMAGES=dotnet

FROM ${DOTNET_IMAGES}/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release --use-current-runtime --no-self-contained -o /app

FROM ${DOTNET_IMAGES}/aspnet:10.0
COPY --from=build /app /app
RUN mkdir /data && chown "$APP_UID" /data
USER $APP_UID
WORKDIR /data
VOLUME /data
EXPOSE 8080 1883
ENTRYPOINT ["/app/fleettwin"]
CMD ["serve", "--config", "/etc/fleettwin/config.json"]
